"""The most reliable graph with so many nodes and links."""
