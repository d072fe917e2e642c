"""The columns and codes of the arrays that the routing kernels share."""

TAIL, HEAD, LINK = range(3)  # of `arcs`, in which each node's outgoing arcs lie together
SOURCE, TARGET, PATHS, HOPS = range(4)  # of `needs`
END = -1  # closes a route
FOUND, NO_ROUTES, GAVE_UP = 0, 1, 2
