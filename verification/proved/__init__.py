"""Running the checker that is proved in verification/coq/, on an auction and a certificate."""
