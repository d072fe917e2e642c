"""The parts of the editing page beside its canvas."""
