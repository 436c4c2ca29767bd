"""Generated auctions, and the oracles that give a second opinion on them."""
