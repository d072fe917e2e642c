"""The formats of public benchmark libraries."""
