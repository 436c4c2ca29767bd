"""Appendix A of the paper: from CNF formulas to auctions, and back."""
