"""A visitor's work: the workspace, where it is saved, and its running jobs."""
