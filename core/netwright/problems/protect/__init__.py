"""Which nodes to protect against a spreading disaster: the Graph Fragmentation Problem."""
