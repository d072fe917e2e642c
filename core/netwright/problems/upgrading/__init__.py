"""What the two link-buying problems share: moves, bounds, the checker and the picture."""
