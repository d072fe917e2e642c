"""Ways to find the most reliable topology."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress

import networkx as nx
import numpy as np

from netwright.errors import InputError
from netwright.problems.topology.methods import skeletons
from netwright.problems.topology.problem import MOST_EXTRA_LINKS, Topology
from netwright.reliability.designs import quick_chance
from netwright.reliability.exact import subsets
from netwright.reliability.exact.evaluation import exact_chance
from netwright.reliability.floors import least_failure
from netwright.reliability.system import Chance, System, TooLarge
from netwright.solving.run import Impossible, Run

MOST_ENUMERATED_NODES = 8
MOST_STATES = 3_000_000
PATIENCE_PER_LINK = 400


def system_of(problem: Topology, pairs: Sequence[Sequence[int]]) -> System:
    failure = np.concatenate([np.full(len(pairs), problem.failure), np.zeros(problem.nodes)])
    return System(problem.nodes, np.array(pairs, np.int64), failure, np.arange(problem.nodes))


def _try(problem: Topology, pairs: Sequence[Sequence[int]], run: Run) -> float:
    system = system_of(problem, pairs)
    chance = quick_chance(system, np.ones(len(pairs), bool), run, MOST_STATES)
    if chance is None and problem.nodes <= subsets.MOST_NODES:
        with suppress(TooLarge):
            chance = exact_chance(system, run)
    if chance is None:
        return np.inf
    if chance.score < run.cutoff:
        run.offer(tuple(map(tuple, pairs)), chance.score)
    return chance.score


def _begin(problem: Topology, run: Run) -> list[tuple[int, int]]:
    """Offer a ring with evenly spread chords, and the counting bound."""
    nodes = problem.nodes
    if problem.links < nodes - 1:
        raise Impossible(f"{problem.links} links cannot join {nodes} nodes; that takes {nodes - 1}.")
    rounds = max(1, problem.links // nodes)  # what is left over goes straight across, so degrees stay even
    steps = [*range(1, rounds + 1), nodes // 2, *range(rounds + 1, nodes // 2)]
    chords = dict.fromkeys(
        (min(i, (i + s) % nodes), max(i, (i + s) % nodes)) for s in steps[: rounds + 2] for i in range(nodes)
    )
    pairs = list(itertools.islice(chords, problem.links))
    if _try(problem, pairs, run) == np.inf:
        raise InputError(
            "Networks this dense are too large to compare exactly, or never work; ask for a smaller one."
        )
    if problem.links >= math.comb(nodes, 2) - 1:
        run.prove()  # there is only one such graph
    floor = least_failure(nodes, problem.links, problem.failure)
    run.raise_bound(min(run.score, Chance(1 - floor, floor).score * (1 - 1e-12)) if floor < 0.999 else 0.0)
    return pairs


def by_skeletons(problem: Topology, run: Run) -> None:
    extra = problem.links - problem.nodes
    if extra > MOST_EXTRA_LINKS:
        raise InputError(
            f"The method 'skeletons' takes at most {MOST_EXTRA_LINKS} more links than nodes; use 'auto'."
        )
    _begin(problem, run)
    best = [run.score]
    for edges in skeletons.skeletons(extra) if extra > 0 else ():  # otherwise a tree or the ring
        for lengths in skeletons.promising_lengths(edges, problem.links, problem.failure, best):
            run.checkpoint()
            if lengths and (pairs := skeletons.subdivided(edges, lengths, problem.nodes)):
                _try(problem, pairs, run)
                best[0] = run.score
    run.prove()


def by_enumeration(problem: Topology, run: Run) -> None:
    """Every graph is one on a node fewer, from NetworkX's atlas, plus a node of least degree."""
    last = problem.nodes - 1
    if problem.nodes > MOST_ENUMERATED_NODES:
        raise InputError(f"The method 'enumeration' takes up to {MOST_ENUMERATED_NODES} nodes; use 'auto'.")
    _begin(problem, run)
    for graph in nx.graph_atlas_g():
        degree = problem.links - graph.size()
        if len(graph) == last and 1 <= degree <= 2 * problem.links / problem.nodes:
            for others in itertools.combinations(range(last), degree):
                run.checkpoint()
                if all(graph.degree(node) + (node in others) >= degree for node in graph):
                    _try(problem, [*graph.edges, *((node, last) for node in others)], run)
    run.prove()


def by_search(problem: Topology, run: Run) -> None:
    """Cross two links over, or move one end of a link; keep what is no worse, or only slightly."""
    pairs, idle = _begin(problem, run), 0
    score = run.score
    while idle < PATIENCE_PER_LINK * problem.links and not run.proven and len(pairs) > 1:
        run.checkpoint()
        idle += 1
        i, j = run.random.choice(len(pairs), 2, replace=False)
        (a, b), (c, d) = run.random.permutation(pairs[i]).tolist(), pairs[j]
        trial = list(pairs)
        trial[i], trial[j] = (a, d), ((c, b) if idle % 4 else (c, d))
        if len({frozenset(pair) for pair in trial if pair[0] != pair[1]}) == len(pairs):
            best, found = run.score, _try(problem, trial, run)
            if found <= score * (1 + 1e-3 * run.random.random() ** 8):
                pairs, score, idle = trial, found, 0 if run.score < best else idle


def auto(problem: Topology, run: Run) -> None:
    if problem.nodes <= MOST_ENUMERATED_NODES and problem.links > problem.nodes + 2:
        run.method, method = "enumeration", by_enumeration
    elif problem.links - problem.nodes <= MOST_EXTRA_LINKS:
        run.method, method = "skeletons", by_skeletons
    else:
        run.method, method = "search", by_search
    method(problem, run)
