"""Questions that take many solves: what-if analysis, sweeps and comparisons."""
