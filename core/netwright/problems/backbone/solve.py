"""Ways to find the cheapest backbone."""

from collections.abc import Iterator

import numpy as np

from netwright.errors import InputError
from netwright.graphs.connectivity import Connectivity
from netwright.problems.backbone.instance import Instance
from netwright.problems.backbone.methods import christofides
from netwright.problems.backbone.methods.branch_and_cut import LARGEST_MODEL, CutModel
from netwright.problems.backbone.methods.flow_model import FlowModel
from netwright.problems.backbone.methods.mesh_search import MeshSearch
from netwright.problems.backbone.methods.ring_annealing import LARGEST, RingSearch
from netwright.problems.backbone.problem import Backbone
from netwright.solving.run import Impossible, Run
from netwright.solving.schedule import advance

OPENING_SECONDS = 1.5
MOVES_PER_NODE = 1500
MESH_ROUNDS_PER_NODE = 3
PARED_FROM, LARGEST_SEARCHED = 500, 10_000  # nodes
DENSE = 0.25  # of all pairs; rings are then easy to come by


def prepared(problem: Backbone, run: Run) -> Instance:
    instance = Instance(problem, run)
    run.raise_bound(instance.simple_bound() if instance.hosts else 0.0)
    if run.earlier:
        links = [problem.network.link_index[id] for id in run.earlier.details["backbone_links"]]
        instance.submit(
            np.isin(
                instance.ends @ (instance.count, 1),
                np.sort(problem.network.ends[links]) @ (instance.count, 1),
            )
        )
    return instance


def conclude(instance: Instance) -> None:
    """After an exhaustive search."""
    if instance.run.design is None:
        raise Impossible(
            "No single ring comes within one link of every terminal. A two-connected backbone would do."
        )
    instance.run.prove()


def _improve(instance: Instance, rounds: int) -> Iterator[None]:
    """Each round anneals a ring, for longer each time, and reshapes the best design as a mesh."""
    count = instance.count
    dense = len(instance.ends) >= DENSE * count * (count - 1) / 2
    ring_search = RingSearch(instance) if count <= LARGEST and (dense or instance.ring) else None
    for round in range(rounds):
        if ring_search:
            ring_search.attempt(int(MOVES_PER_NODE * count * 1.3 ** min(round, 30)))
            yield
        for host in () if dense and instance.ring and instance.best.any() else instance.hosts:
            mesh = MeshSearch(instance, host)
            for attempt in range(MESH_ROUNDS_PER_NODE * count):
                mesh.attempt(afresh=attempt == 0)
                yield


def _pared(instance: Instance) -> None:
    """A first mesh for a large network: a whole block, less the dear links that it is two-connected without."""
    graph = Connectivity(instance.count, instance.ends, 2, directed=False, share_nodes=False)
    chosen = graph.pared(instance.hosts[0], instance.costs, instance.run.flag, 0)
    instance.submit(graph.pared(chosen, instance.costs, instance.run.flag, 0, offers=instance.hosts[0]))


def auto(problem: Backbone, run: Run) -> None:
    instance = prepared(problem, run)
    run.method = "local-search"
    if instance.count > PARED_FROM and not instance.ring:
        _pared(instance)
    solvable = len(instance.ends) <= LARGEST_MODEL
    with run.phase(0.4 if solvable else 1.0):
        seconds = OPENING_SECONDS * max(1, (instance.count / 100) ** 2) if solvable else run.remaining
        if instance.count <= LARGEST_SEARCHED or instance.ring:
            advance(_improve(instance, max(2, instance.count // 6)), seconds, run)
    if run.design is None:
        instance.submit(instance.hosts[0])
    if solvable and not run.proven:
        run.method = "branch-and-cut"
        if CutModel(instance).solve():
            conclude(instance)


def branch_and_cut(problem: Backbone, run: Run) -> None:
    instance = prepared(problem, run)
    if len(instance.ends) > LARGEST_MODEL:
        raise InputError(f"The method 'branch-and-cut' takes up to {LARGEST_MODEL:,} links; use 'auto'.")
    if CutModel(instance).solve():
        conclude(instance)


def local_search(problem: Backbone, run: Run) -> None:
    advance(_improve(prepared(problem, run), 12), run.remaining, run)


def flow(problem: Backbone, run: Run) -> None:
    instance = Instance(problem, run)
    if FlowModel(instance).solve():
        conclude(instance)


def approximation(problem: Backbone, run: Run) -> None:
    christofides.approximation(prepared(problem, run))
