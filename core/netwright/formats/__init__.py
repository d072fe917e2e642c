"""Readers and writers. A reader makes a Draft of raw tables; `assemble` alone turns that into a network."""
