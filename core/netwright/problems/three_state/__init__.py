"""Circuits of parts that can fail open or short."""
