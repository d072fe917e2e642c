"""Ways to choose the nodes to protect."""

from collections.abc import Callable

import networkx as nx

from netwright.errors import InputError
from netwright.problems.protect.instance import Instance
from netwright.problems.protect.methods import closed_forms, enumeration, treewidth
from netwright.problems.protect.methods.branch_and_cut import LARGEST_NETWORK, solve_by_cuts
from netwright.problems.protect.methods.degree import by_degree
from netwright.problems.protect.methods.grasp import Grasp
from netwright.problems.protect.methods.memetic import Search
from netwright.problems.protect.methods.quadratic import quadratic
from netwright.problems.protect.problem import Protection
from netwright.solving.run import Run

QUICK_ENUMERATION_SECONDS = 0.3
PATIENT_ENUMERATION_SECONDS = 4.0
OPENING_ANNEALS = 40
LARGEST_FOREST = 20_000  # nodes
FROM_PAPERS: dict[str, Callable[[Instance], object]] = {
    "quadratic": quadratic,
    "grasp": lambda instance: Grasp(instance).run(),
    "greedy": lambda instance: Grasp(instance).construct(share=0.0),
    "degree": by_degree,
}


def prepared(problem: Protection, run: Run) -> Instance:
    """An instance that has a plan and a bound already."""
    instance = Instance(problem, run)
    instance.submit(instance.forced)
    instance.submit(instance.padded(instance.forced, instance.attack))
    if run.earlier:
        instance.submit(instance.mask(run.earlier.nodes or ()))
    run.raise_bound(closed_forms.counting_bound(instance))
    return instance


def _opening(instance: Instance) -> Search:
    search = Search(instance)
    instance.submit(search.built(instance.free, 0.01))
    with instance.run.phase(0.2, at_most=1.0):
        search.improve(OPENING_ANNEALS)
    return search


def _by_program(instance: Instance, order: list[int]) -> None:
    while not instance.run.proven:
        found = treewidth.Program(instance, instance.graph, order).solve()
        if found:
            instance.submit(found[0])
        if not found or not instance.largest:
            instance.run.prove()


def _forest_bound(instance: Instance) -> None:
    """Fewer links cannot raise the loss, so the optimum of a spanning forest is a bound. Deep ones do best."""
    if instance.largest or not instance.uniform:
        return
    forest = nx.empty_graph(instance.count)
    forest.add_edges_from(
        nx.dfs_edges(instance.graph, sort_neighbors=lambda n: sorted(n, key=instance.graph.degree))
    )
    found = treewidth.Program(instance, forest, treewidth.elimination_order(forest) or []).solve()
    if found:
        instance.submit(found[0])
    instance.run.raise_bound(instance.loss_of_squares(found[1]) if found else instance.run.score)


def auto(problem: Protection, run: Run) -> None:
    instance = prepared(problem, run)
    for run.method, settle in (
        ("closed-form", closed_forms.closed_form),
        ("vertex-cover", closed_forms.vertex_cover),
    ):
        if settle(instance):
            return None
    run.method = "enumeration"
    seconds = enumeration.predicted_seconds(instance)
    if seconds < QUICK_ENUMERATION_SECONDS:
        return enumeration.enumerate_plans(instance)
    run.method = "memetic"
    search = _opening(instance)
    enumerable = seconds < 0.7 * run.remaining
    if not run.proven and instance.uniform and (order := treewidth.elimination_order(instance.graph)):
        run.method = "dynamic-programming"
        narrow = treewidth.elimination_order(instance.graph, 2) is not None
        with run.phase(0.6 if narrow else 0.1, at_most=seconds / 2):
            _by_program(instance, order)
    if not run.proven and not enumerable and instance.count <= LARGEST_NETWORK:
        with run.phase(0.1, at_most=1.0):
            _forest_bound(instance)
    if (
        not run.proven
        and instance.count <= LARGEST_NETWORK
        and not (enumerable and seconds < PATIENT_ENUMERATION_SECONDS)
    ):
        run.method = "branch-and-cut"
        with run.phase(0.2 if enumerable else 1.0), search.meanwhile():
            solve_by_cuts(instance, patient=False)
    if not run.proven and enumerable:
        run.method = "enumeration"
        enumeration.enumerate_plans(instance)
    if not run.proven:
        run.checkpoint()
        run.method = "memetic"
        with run.phase(0.1):
            if LARGEST_NETWORK < instance.count <= LARGEST_FOREST:
                _forest_bound(instance)
        search.improve()
    return None


def closed_form(problem: Protection, run: Run) -> None:
    if not closed_forms.closed_form(Instance(problem, run)):
        raise InputError(
            "The method 'closed-form' needs one path or cycle, with no weights or marks; use 'auto'."
        )


def vertex_cover(problem: Protection, run: Run) -> None:
    if not closed_forms.vertex_cover(Instance(problem, run)):
        raise InputError(
            "The method 'vertex-cover' needs a bipartite network with no weights or marks, and a budget of at "
            "least its maximum matching; use 'auto'."
        )


def dynamic_programming(problem: Protection, run: Run) -> None:
    instance = prepared(problem, run)
    order = treewidth.elimination_order(instance.graph)
    if order is None or not instance.uniform:
        raise InputError(
            f"The method 'dynamic-programming' needs equal weights and a treewidth of about {treewidth.WIDEST} "
            "or less; use 'auto'."
        )
    instance.submit(Search(instance).built(instance.free, 0.01))
    _by_program(instance, order)


def enumerate_all(problem: Protection, run: Run) -> None:
    enumeration.enumerate_plans(prepared(problem, run))


def branch_and_cut(problem: Protection, run: Run) -> None:
    if len(problem.network.nodes) > LARGEST_NETWORK:
        raise InputError(f"The method 'branch-and-cut' takes up to {LARGEST_NETWORK} nodes; use 'auto'.")
    solve_by_cuts(prepared(problem, run))


def memetic(problem: Protection, run: Run) -> None:
    _opening(prepared(problem, run)).improve()


def from_paper(name: str, problem: Protection, run: Run) -> None:
    """With no plan of ours to start from, so that the value is the method's own."""
    instance = Instance(problem, run)
    run.raise_bound(closed_forms.counting_bound(instance))
    FROM_PAPERS[name](instance)
