import itertools
import math
import random
from dataclasses import replace

import networkx as nx
import pyscipopt
import pytest

from netwright import Backbone, InputError, Link, Network, Node, read_network, solve
from netwright.errors import CheckFailed
from netwright.model import generators
from netwright.problems.backbone.check import Design, check
from netwright.problems.backbone.kind import KIND
from netwright.solving.linear import exported
from tests.oracles import network_of, random_network, subsets, with_wild_costs

BOWTIE = network_of("a-b a-m b-m c-d c-m d-m a-c:10")
EXACT_METHODS = ["auto", "branch-and-cut"]


def best_by_brute_force(problem):
    network, least = problem.network, math.inf
    for core in subsets(network.links):
        ends = [end for link in core for end in (link.source, link.target)]
        members = set(ends)
        if len(members) < 3 or min(map(ends.count, members)) < 2 or problem.root not in {None, *members}:
            continue
        if (problem.shape == "ring" and len(core) != len(members)) or not nx.is_biconnected(
            nx.Graph((e.source, e.target) for e in core)
        ):
            continue
        cost = sum(map(problem.backbone_cost, core)) + sum(
            n.cost for n in network.nodes if n.id in members and n.role == "optional"
        )
        for id in set(network.terminals()) - members:
            spurs = [
                e for e in network.links if id in (e.source, e.target) and {e.source, e.target} & members
            ]
            cost += min(map(problem.access_cost, spurs), default=math.inf)
        least = min(least, cost)
    return least


def random_problem(seed):
    rng = random.Random(seed)
    network = random_network(seed, (5, 8), (8, 11), existing=0.2 * (seed % 4 == 0))
    nodes = [
        replace(n, cost=rng.randint(0, 5), role="optional") if i and rng.random() < 0.3 else n
        for i, n in enumerate(network.nodes)
    ]
    links = [replace(link, access_cost=rng.choice([None, None, rng.randint(0, 9)])) for link in network.links]
    shape, root = rng.choice(["two-connected", "ring"]), rng.choice([None, None, "n1"])
    return Backbone(Network(nodes, links), shape=shape, root=root, access_factor=rng.choice([0.3, 1, 2, 20]))


@pytest.mark.parametrize("seed", range(100))
def test_every_exact_method_agrees_with_brute_force(seed):
    problem = random_problem(seed)
    expected = best_by_brute_force(problem)
    for method in EXACT_METHODS:
        result = solve(problem, method=method)
        wanted = ("infeasible", None) if expected == math.inf else ("optimal", pytest.approx(expected))
        assert (method, result.status, result.objective) == (method, *wanted)


def test_two_rings_through_one_node_are_not_a_backbone():
    assert solve(Backbone(BOWTIE, access_factor=100)).cost == 14
    with pytest.raises(CheckFailed, match="two-connected"):
        check(Backbone(BOWTIE), Design(tuple("123456"), ()))


def test_bare_coordinates_are_linked_by_distance():
    square = Network([Node(f"{x}{y}", x=x, y=y) for x in (0, 3) for y in (0, 4)])
    assert solve(Backbone(square, access_factor=9)).cost == 14
    with pytest.raises(InputError, match="no coordinates"):
        Backbone(Network([Node(id) for id in "abc"]))


def test_an_unreachable_terminal_is_named():
    result = solve(Backbone(network_of("a-b b-c c-a c-d d-far")))
    assert (result.status, result.nodes) == ("infeasible", ("far",))


def test_a_large_sparse_network_always_gets_a_design():
    result = solve(Backbone(generators.grid(14, 14)), time_limit=0.7)
    assert result.answered
    assert result.bound <= result.cost < 260


def test_the_exported_model_has_the_same_optimum(write):
    problem, solver = Backbone(BOWTIE, access_factor=100), pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(write(exported(lambda model: KIND.compact_model(problem, model), ".lp"), "m.lp")))
    solver.optimize()
    assert solver.getObjVal() == pytest.approx(14)


@pytest.mark.parametrize("seed", range(25))
def test_the_flow_model_agrees_with_brute_force(seed):
    problem = random_problem(seed)
    expected, result = best_by_brute_force(problem), solve(problem, method="flow")
    wanted = ("infeasible", None) if expected == math.inf else ("optimal", pytest.approx(expected))
    assert (result.status, result.objective) == wanted


@pytest.mark.parametrize("seed", range(8))
def test_the_approximation_keeps_its_factor_on_points_in_the_plane(seed):
    rng = random.Random(seed)
    roles = ["terminal"] * 6 + ["optional"] * 3
    nodes = [Node(str(i), x=rng.uniform(0, 999), y=rng.uniform(0, 999), role=r) for i, r in enumerate(roles)]
    links = [
        Link(f"{a.id}-{b.id}", a.id, b.id, cost=math.dist((a.x, a.y), (b.x, b.y)))
        for a, b in itertools.combinations(nodes, 2)
    ]
    problem = Backbone(Network(nodes, links), access_factor=rng.choice([0.5, 1, 4]))
    best, result = solve(problem).cost, solve(problem, method="approximation")
    assert result.details["factor"] == pytest.approx(max(2, 4 / problem.access_factor))
    assert best - 1e-6 <= result.cost <= result.details["factor"] * best


def test_the_approximation_says_when_it_or_its_factor_does_not_apply():
    result = solve(Backbone(network_of("a-b b-c a-c:9")), method="approximation")
    assert "factor" not in result.details
    assert "does not apply" in result.notes[-1]
    with pytest.raises(InputError, match="every pair"):
        solve(Backbone(BOWTIE), method="approximation")


def test_the_tour_of_table_one(public_data):
    first_ten = read_network(public_data / "tsplib" / "berlin52.tsp").nodes[:10]
    result = solve(Backbone(Network(first_ten), shape="ring", access_factor=1000))
    assert result.cost == pytest.approx(2826.5, abs=0.05)


@pytest.mark.parametrize("seed", range(30))
def test_costs_of_wildly_different_sizes_do_not_fool_a_proof(seed):
    problem = random_problem(seed)
    problem = replace(problem, network=with_wild_costs(problem.network, seed), access_factor=1)
    expected, result = best_by_brute_force(problem), solve(problem, method="branch-and-cut")
    if result.status == "feasible":
        assert any("orders of magnitude" in note for note in result.notes)
    else:
        assert result.objective == (None if expected == math.inf else pytest.approx(expected))
