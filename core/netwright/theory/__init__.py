"""The classroom problems: best topologies, three-state circuits, separable systems, reduction by hand."""
