"""Exact evaluation: reductions, the frontier sweep and decision diagrams."""
