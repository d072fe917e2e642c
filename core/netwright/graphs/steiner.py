"""The cost of joining terminals: a quick tree from above, dual ascent from below."""

import numpy as np

from netwright.graphs.basics import adjacency, find_root, path_back, shortest_paths
from netwright.solving.compiled import kernel


class Joiner:
    """Joins terminals to the first of them, along arcs if `directed`. An infinite cost bars a link."""

    def __init__(self, node_count: int, ends: np.ndarray, terminals: np.ndarray, directed: bool) -> None:
        self.node_count, self.ends, self.terminals, self.directed = node_count, ends, terminals, directed
        self.spanning = not directed and len(terminals) == node_count
        self.outward = adjacency(node_count, ends, directed)
        self._arcs = ends if directed else np.concatenate([ends, ends[:, ::-1]])
        self._inward = adjacency(node_count, np.ascontiguousarray(self._arcs[:, ::-1]), True)

    def tree(self, costs: np.ndarray) -> np.ndarray | None:
        """A mask of links that join the terminals cheaply, or None if nothing can."""
        if self.spanning:
            chosen = _kruskal(self.node_count, self.ends, costs, np.argsort(costs, kind="stable"))
            return chosen if chosen.sum() == self.node_count - 1 else None
        chosen = np.zeros(len(self.ends), bool)
        joined = np.zeros(self.node_count, bool)
        joined[self.terminals[0]] = True
        while len(waiting := self.terminals[~joined[self.terminals]]):
            distance, through = shortest_paths(*self.outward, costs, joined)
            if np.isinf(distance[waiting]).any():
                return None
            for terminal in waiting[distance[waiting] == distance[waiting].min()]:
                path = path_back(self.ends, through, terminal)
                chosen[path] = True
                joined[self.ends[path]] = True
                if distance[terminal] > 0:
                    break
        return chosen

    def least_cost(self, costs: np.ndarray) -> float:
        """A lower bound on any tree; exact for a spanning tree and for two terminals."""
        if self.spanning:
            tree = self.tree(costs)
            return np.inf if tree is None else float(costs[tree].sum())
        slack = costs.copy() if self.directed else np.concatenate([costs, costs])
        return dual_ascent(*self._inward, slack, self.terminals)


@kernel
def _kruskal(node_count: int, ends: np.ndarray, costs: np.ndarray, order: np.ndarray) -> np.ndarray:
    parent = np.zeros(node_count, np.int64)
    for node in range(node_count):
        parent[node] = node
    chosen = np.zeros(len(ends), np.bool_)
    for link in order:
        one, other = find_root(parent, ends[link, 0]), find_root(parent, ends[link, 1])
        if one != other and costs[link] < np.inf:
            parent[one] = other
            chosen[link] = True
    return chosen


@kernel
def dual_ascent(
    first: np.ndarray, tails: np.ndarray, arcs: np.ndarray, slack: np.ndarray, terminals: np.ndarray
) -> float:
    """Wong's bound. Some arc must enter the set of nodes that reach a terminal for free, so charge them all.

    The adjacency lists hold incoming arcs. `slack` starts as the arc costs and ends as reduced costs.
    """
    count = len(first) - 1
    seen = np.zeros(count, np.int64)
    inside = np.zeros(count, np.int64)
    cut_size = np.zeros(len(terminals), np.int64)  # as last seen; -1 once the root reaches the terminal
    cut_size[0] = -1
    bound, visit = 0.0, 0
    while True:
        pick = -1
        for index in range(len(terminals)):
            if cut_size[index] >= 0 and (pick < 0 or cut_size[index] < cut_size[pick]):
                pick = index
        if pick < 0:
            return bound
        visit += 1
        inside[0], seen[terminals[pick]] = terminals[pick], visit
        done, size = 0, 1
        while done < size:
            for place in range(first[inside[done]], first[inside[done] + 1]):
                if slack[arcs[place]] <= 0 and seen[tails[place]] != visit:
                    seen[tails[place]], inside[size] = visit, tails[place]
                    size += 1
            done += 1
        if seen[terminals[0]] == visit:
            cut_size[pick] = -1
            continue
        charge, entering = np.inf, 0
        for index in range(size):
            for place in range(first[inside[index]], first[inside[index] + 1]):
                if seen[tails[place]] != visit:
                    charge = min(charge, slack[arcs[place]])
                    entering += 1
        if charge == np.inf:
            return np.inf
        grown = entering > cut_size[pick]
        cut_size[pick] = entering
        if grown:
            continue  # another terminal may now have the smallest cut, and small cuts give better bounds
        bound += charge
        for index in range(size):
            for place in range(first[inside[index]], first[inside[index] + 1]):
                if seen[tails[place]] != visit:
                    slack[arcs[place]] -= charge
