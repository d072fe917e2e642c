"""Keeping a large network k-connected, by searches that stay near where they start.

A link can go if its ends still have k separate paths without it: any cut that its loss made too thin would part
them. And every target has k routes to a root if, taken in some order, each has k separate paths to the root or to
earlier targets, its *fan* (Even). Both are small flows in a graph where state 2v enters node v and 2v + 1 leaves
it. Searches run against the links' direction.
"""

from typing import NamedTuple

import numpy as np

from netwright.graphs.basics import adjacency, shortest_paths
from netwright.solving.compiled import inlined, kernel

END = -1
SEEN, THROUGH, PARENT, QUEUE, LOG = range(5)
HORIZONS = (150, 3000)  # states that a search may visit before the link is kept; near ones first, for speed


class Split(NamedTuple):
    """Arc a is node a's own, or else a link's. `spare[2a]` is its room, and `spare[2a + 1]` its flow."""

    first: np.ndarray
    heads: np.ndarray
    arcs: np.ndarray
    spare: np.ndarray
    is_sink: np.ndarray
    scratch: np.ndarray
    stamp: np.ndarray


@kernel
def _send(graph: Split, start: int, units: int, horizon: int) -> tuple[int, bool]:
    """Augment towards the sinks. Returns how many arcs were logged, for `_undo`, and whether all units arrived."""
    first, heads, arcs, spare, is_sink, scratch, stamp = graph
    logged = 0
    for _ in range(units):
        stamp[0] += 1
        scratch[QUEUE, 0], scratch[SEEN, start], done, queued, state = start, stamp[0], 0, 1, start
        while not is_sink[state]:
            for place in range(first[state], first[state + 1]):
                head = heads[place]
                if spare[arcs[place]] > 0 and scratch[SEEN, head] != stamp[0]:
                    scratch[SEEN, head], scratch[THROUGH, head], scratch[PARENT, head] = (
                        stamp[0],
                        arcs[place],
                        state,
                    )
                    scratch[QUEUE, queued], queued = head, queued + 1
            done += 1
            if done == queued or done > horizon:
                return logged, False
            state = scratch[QUEUE, done]
        while state != start:
            arc, state = scratch[THROUGH, state], scratch[PARENT, state]
            spare[arc], spare[arc ^ 1] = spare[arc] - 1, spare[arc ^ 1] + 1
            scratch[LOG + logged // len(is_sink), logged % len(is_sink)], logged = arc, logged + 1
    return logged, True


@inlined
def _undo(graph: Split, logged: int) -> None:
    for index in range(logged):
        along = graph.scratch[LOG + index // len(graph.is_sink), index % len(graph.is_sink)] & ~1
        graph.spare[along], graph.spare[along + 1] = graph.spare[along] + graph.spare[along + 1], 0


@inlined
def _set(
    graph: Split, ends: np.ndarray, chosen: np.ndarray, degree: np.ndarray, link: int, present: bool
) -> None:
    chosen[link] = present
    for arc in range(len(degree) + link, len(graph.spare) // 2, len(ends)):
        graph.spare[2 * arc] = present
    for side in range(2):
        degree[ends[link, side]] += 1 if present else -1


@kernel
def _dropped(
    graph: Split,
    ends: np.ndarray,
    chosen: np.ndarray,
    degree: np.ndarray,
    link: int,
    paths: int,
    horizon: int,
) -> bool:
    tail, head = ends[link, 0], ends[link, 1]
    if min(degree[tail], degree[head]) <= paths:
        return False
    _set(graph, ends, chosen, degree, link, False)
    was_sink, graph.is_sink[2 * tail] = graph.is_sink[2 * tail], True
    logged, spare = _send(graph, 2 * head + 1, paths, horizon)
    _undo(graph, logged)
    graph.is_sink[2 * tail] = was_sink
    if not spare:
        _set(graph, ends, chosen, degree, link, True)
    return spare


@kernel
def _pare(
    graph: Split,
    ends: np.ndarray,
    chosen: np.ndarray,
    degree: np.ndarray,
    costs: np.ndarray,
    order: np.ndarray,
    around: tuple[np.ndarray, np.ndarray],
    paths: int,
    horizon: int,
    flag: np.ndarray,
) -> None:
    """For each link in `order`: drop it if it is there; else add it, if that frees dearer links at its ends."""
    first, links = around
    for link in order:
        if flag[0]:
            return
        if chosen[link]:
            _dropped(graph, ends, chosen, degree, link, paths, horizon)
            continue
        _set(graph, ends, chosen, degree, link, True)
        freed, saved = [-1, -1], 0.0
        for side in range(2):
            for other in links[first[ends[link, side]] : first[ends[link, side] + 1]]:
                worth = chosen[other] and other != link and freed[side] < 0 and costs[other] > 0
                if worth and _dropped(graph, ends, chosen, degree, other, paths, horizon):
                    freed[side], saved = other, saved + costs[other]
        if saved <= costs[link]:
            _set(graph, ends, chosen, degree, link, False)
            for other in freed:
                if other >= 0:
                    _set(graph, ends, chosen, degree, other, True)


@kernel
def _fans(
    graph: Split, targets: np.ndarray, link_count: int, paths: int, flag: np.ndarray
) -> tuple[list[int], int]:
    """Each target's paths in turn, each from the target and closed by END; and how many targets have them."""
    first, heads, arcs, spare, is_sink = graph[:5]
    count, found = len(is_sink) // 2, [END][:0]
    for index, target in enumerate(targets):
        logged, complete = _send(graph, 2 * target + 1, paths, len(is_sink))
        if not complete or flag[0]:
            return found, index
        for entry in range(logged):  # one unit each way along a link is none
            arc = graph.scratch[LOG + entry // len(is_sink), entry % len(is_sink)] // 2
            twin = arc + link_count
            if count <= arc and 2 * twin < len(spare) and spare[2 * arc + 1] and spare[2 * twin + 1]:
                spare[2 * arc], spare[2 * arc + 1], spare[2 * twin], spare[2 * twin + 1] = 1, 0, 1, 0
        for _ in range(paths):
            state = 2 * target + 1
            while not is_sink[state]:
                place = first[state]
                while arcs[place] % 2 or not spare[arcs[place] + 1]:
                    place += 1
                arc = arcs[place] // 2
                spare[2 * arc], spare[2 * arc + 1] = spare[2 * arc] + 1, spare[2 * arc + 1] - 1
                if arc >= count:
                    found.append((arc - count) % link_count)
                state = heads[place]
            found.append(END)
        _undo(graph, logged)
        is_sink[2 * target + 1] = True
    return found, len(targets)


class Connectivity:
    """For `paths` routes that share no link and, unless `share_nodes`, no node."""

    def __init__(
        self, count: int, ends: np.ndarray, paths: int, *, directed: bool, share_nodes: bool
    ) -> None:
        self.count, self.ends, self.paths, self.directed = count, ends, paths, directed
        self._room = paths if share_nodes else 1
        backwards = ends[:, ::-1] if directed else np.concatenate([ends[:, ::-1], ends])
        arcs = np.concatenate([np.arange(2 * count).reshape(-1, 2), 2 * backwards + (1, 0)])
        self._adjacency = adjacency(2 * count, np.stack([arcs, arcs[:, ::-1]], axis=1).reshape(-1, 2), True)

    def _graph(self, chosen: np.ndarray) -> Split:
        room = np.concatenate([np.full(self.count, self._room), np.tile(chosen, 1 if self.directed else 2)])
        spare = np.column_stack([room, 0 * room]).ravel().astype(np.int64)
        scratch = np.zeros((LOG + self.paths, 2 * self.count), np.int64)
        return Split(*self._adjacency, spare, np.zeros(2 * self.count, bool), scratch, np.zeros(1, np.int64))

    def pared(
        self,
        chosen: np.ndarray,
        costs: np.ndarray,
        flag: np.ndarray,
        root: int,
        offers: np.ndarray | None = None,
    ) -> np.ndarray:
        """Without the dear links that nobody's routes need, and with any of the `offers` that replace dearer ones.

        On one-way links, only routes from the `root` are kept. Raising `flag` ends it early, with a valid design.
        """
        chosen, graph = chosen.copy(), self._graph(chosen)
        graph.is_sink[2 * root] = self.directed
        degree = np.bincount(self.ends[chosen].ravel(), minlength=self.count) + self.directed * self.paths
        dearest = np.argsort(-costs, kind="stable")
        first, _, links = adjacency(self.count, np.ascontiguousarray(self.ends[dearest]), False)
        arrays = graph, self.ends, chosen, degree, costs
        for horizon in HORIZONS:
            order = (
                dearest[(chosen & (costs > 0))[dearest]]
                if offers is None
                else dearest[(offers & ~chosen)[dearest]][::-1]
            )
            _pare(*arrays, order.copy(), (first, dearest[links]), self.paths, horizon, flag)
        return chosen

    def fans(
        self, chosen: np.ndarray, anchors: np.ndarray, targets: np.ndarray, flag: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, int]:
        """The targets in order; their paths as `_fans` lists them; and how many have them.

        A lone anchor may end all of a target's paths.
        """
        graph, sources = self._graph(chosen), np.zeros(self.count, bool)
        graph.is_sink[2 * anchors + 1] = sources[anchors] = True
        if len(anchors) == 1:
            graph.spare[2 * anchors] = self.paths
        hops = shortest_paths(
            *adjacency(self.count, self.ends, self.directed), np.where(chosen, 1.0, np.inf), sources
        )[0]
        ordered = targets[np.argsort(hops[targets], kind="stable")]
        found, served = _fans(graph, ordered, len(self.ends), self.paths, flag)
        return ordered, np.array(found, np.int64), served
