"""The paper as printed: its errata, its rules, and its algebra checked on symbols."""
