"""Compiled graph routines that several problems need. Nodes and links are indices here."""
