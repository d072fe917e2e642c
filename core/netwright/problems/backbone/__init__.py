"""The cheapest two-connected backbone or ring, with the other terminals on access links."""
