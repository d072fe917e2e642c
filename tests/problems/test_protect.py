import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from netwright import InputError, Protection, read_network, solve
from netwright.errors import CheckFailed
from netwright.problems.protect.baselines import rules_of_thumb
from netwright.problems.protect.check import check
from netwright.problems.protect.instance import Instance
from netwright.problems.protect.methods.crossover import best_child
from netwright.problems.protect.solve import _forest_bound, _opening, prepared
from netwright.solving.run import Run
from tests.oracles import network_of, of_graph, random_network, subsets

OBJECTIVES = ("expected-loss", "largest-component")


def best_by_brute_force(problem):
    network, graph = problem.network, nx.Graph(problem.network.to_networkx())

    def loss(plan):
        parts = [
            list(map(network.node, part))
            for part in nx.connected_components(nx.restricted_view(graph, plan, ()))
        ]
        if problem.objective == "largest-component":
            return max(map(len, parts))
        risks = [(sum(n.weight for n in part), sum(n.attack for n in part)) for part in parts]
        return sum(w * a for w, a in risks) / (sum(a for _, a in risks) or 1)

    plans = map(set, itertools.combinations(graph, problem.budget))
    return min(
        loss(p) for p in plans if p >= set(problem.must_protect) and not p & set(problem.cannot_protect)
    )


def random_problem(seed):
    rng = random.Random(seed)
    network = random_network(seed, (5, 10), (4, 16))
    if seed % 3 == 0:
        nodes = [
            replace(n, weight=rng.randint(0, 9), attack=rng.choice([0, 0.5, 1, 4]) + (n.id == "n0"))
            for n in network.nodes
        ]
        network = replace(network, nodes=nodes)
    marks = {"must_protect": ["n1"], "cannot_protect": ["n2"]} if seed % 4 == 1 else {}
    budget = rng.randint(bool(marks), 4)
    return Protection(network, budget=budget, objective=OBJECTIVES[seed % 5 < 2], **marks)


@pytest.mark.parametrize("seed", range(90))
def test_every_exact_method_agrees_with_brute_force(seed):
    problem = random_problem(seed)
    expected = best_by_brute_force(problem)
    equal_weights = seed % 3 or problem.objective == "largest-component"
    for method in ["auto", "enumeration", "branch-and-cut", *["dynamic-programming"] * bool(equal_weights)]:
        result = solve(problem, method=method)
        assert (method, result.status, result.objective) == (method, "optimal", pytest.approx(expected))


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_small_optima_and_the_bounds_hold(seed):
    problem, run = random_problem(seed), Run()
    instance = prepared(problem, run)
    _forest_bound(instance)
    _opening(instance)
    assert run.bound - 1e-9 <= best_by_brute_force(problem) == pytest.approx(run.score)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shape", [nx.path_graph, nx.cycle_graph])
def test_closed_forms_agree_with_brute_force(shape, objective):
    for budget in range(9):
        problem = Protection(of_graph(shape(9)), budget=budget, objective=objective)
        result = solve(problem)
        assert (result.method, result.status) == ("closed-form", "optimal")
        assert result.objective == pytest.approx(best_by_brute_force(problem))


@pytest.mark.parametrize("seed", range(6))
def test_a_matching_of_protections_shatters_a_bipartite_graph(seed):
    graph = nx.bipartite.random_graph(15, 20, 0.1, seed=seed)
    matching = len(nx.max_weight_matching(graph))
    result = solve(Protection(of_graph(graph), budget=matching))
    assert (result.method, result.status, result.objective) == ("vertex-cover", "optimal", 1)
    with pytest.raises(InputError, match="maximum matching"):
        solve(Protection(of_graph(graph), budget=matching - 1), method="vertex-cover")


def test_the_dodecahedron_matches_the_thesis():
    assert solve(Protection(of_graph(nx.dodecahedral_graph()), budget=6)).objective == pytest.approx(90 / 14)


def test_a_large_network_gets_a_plan_and_a_bound_and_beats_the_rules_of_thumb():
    problem = Protection(of_graph(nx.connected_watts_strogatz_graph(600, 4, 0.1, seed=1)), budget=90)
    result = solve(problem, time_limit=1)
    assert result.status == "feasible"
    assert (
        1
        < result.bound
        < result.objective
        < min(losses[0] for losses in rules_of_thumb(problem, [90]).values())
    )


@pytest.mark.parametrize("budget", [-1, 3, 1.5])
def test_a_budget_out_of_range_is_refused(budget):
    with pytest.raises(
        InputError, match=f"With 3 nodes in the network, the budget is {budget}; .* from 0 to 2"
    ):
        Protection(network_of("a-b b-c"), budget=budget)


def test_the_checker_rejects_a_forbidden_node():
    with pytest.raises(CheckFailed, match="cannot be protected"):
        check(Protection(network_of("a-b b-c"), budget=1, cannot_protect=["b"]), ("b",))


@pytest.mark.parametrize("seed", range(30))
def test_the_methods_of_the_thesis_hold_against_brute_force(seed):
    problem = random_problem(seed)
    expected = best_by_brute_force(problem)
    assert solve(problem, method="grasp").objective == pytest.approx(expected)
    for method in ("greedy", "degree"):
        result = solve(problem, method=method)
        assert result.bound - 1e-9 <= expected <= result.objective + 1e-9
    if seed % 3 and len(problem.network.nodes) <= 7:
        result = solve(problem, method="quadratic")
        assert (result.status, result.objective) == ("optimal", pytest.approx(expected))
        assert result.details.get("lower_bound", 0) - 1e-9 <= expected <= result.details["upper_bound"] + 1e-9


@pytest.mark.parametrize(
    ("name", "budget", "loss"), [("es10fst01", 5, 2.077), ("es10fst09", 6, 2.867), ("se03", 4, 4.556)]
)
def test_table_one_of_the_thesis(public_data, name, budget, loss):
    result = solve(Protection(read_network(public_data / "steinlib" / f"{name}.stp"), budget=budget))
    assert (result.status, round(result.objective, 3)) == ("optimal", loss)


@pytest.mark.parametrize("seed", range(15))
def test_a_child_takes_the_better_parent_in_each_region(seed):
    instance = Instance(Protection(of_graph(nx.random_labeled_tree(40, seed=seed)), budget=14), Run())
    order = random.Random(seed).sample(range(40), 20)
    one, other = (np.isin(np.arange(40), nodes) for nodes in (order[:14], order[6:]))
    regions = list(nx.connected_components(instance.graph.subgraph(np.flatnonzero(~(one & other)))))
    differing = [list(region) for region in regions if (one != other)[list(region)].any()]
    mixes = (
        np.where(np.isin(np.arange(40), list(set().union(*taken))), other, one)
        for taken in subsets(differing)
    )
    child = best_child(instance, one, other)
    assert child.sum() == 14
    assert instance.loss(child) == pytest.approx(min(instance.loss(mix) for mix in mixes if mix.sum() == 14))


@pytest.mark.parametrize("seed", range(40))
def test_weights_of_wildly_different_sizes_do_not_fool_a_proof(seed):
    rng, network = random.Random(seed), random_network(seed, (6, 9), (6, 14))

    def wild():
        return rng.uniform(0.1, 1) * rng.choice([1, 1, 1e12])

    nodes = [replace(node, weight=wild(), attack=wild()) for node in network.nodes]
    problem = Protection(replace(network, nodes=nodes), budget=4)
    exact, cut = solve(problem), solve(problem, method="branch-and-cut")
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(best_by_brute_force(problem)))
    assert cut.status != "optimal" or cut.objective == pytest.approx(exact.objective)
