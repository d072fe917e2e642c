"""The ways to open or start a network."""
