"""The search for the nearest separable system."""
