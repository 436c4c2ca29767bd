"""Models and proofs out, for other programs."""
