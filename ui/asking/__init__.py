"""Asking a question and showing its answer."""
