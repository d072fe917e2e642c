"""A file for each family of circuits."""
