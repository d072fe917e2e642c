"""Stochastic binary systems, and the threshold systems nearest to them."""
