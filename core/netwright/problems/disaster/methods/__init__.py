"""Ways to find the worst place."""
