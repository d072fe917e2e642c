"""Estimates with intervals, for systems too wide to evaluate exactly."""
