"""The exact simplex for LP1."""
