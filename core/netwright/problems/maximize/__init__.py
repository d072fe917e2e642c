"""The most reliable network within a budget."""
