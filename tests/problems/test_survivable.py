import itertools
import math
import random
from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pyscipopt
import pytest

from netwright import Demand, Survivable, solve
from netwright.errors import CheckFailed
from netwright.graphs.steiner import dreyfus_wagner
from netwright.model import generators
from netwright.problems.survivable.check import check
from netwright.problems.survivable.kind import KIND
from netwright.problems.survivable.methods import steiner_tree
from netwright.solving.linear import exported
from tests.oracles import network_of, of_graph, random_network, random_terminals

BOWTIE = network_of("a-b a-m b-m c-d c-m d-m a-c:10")
EXACT_METHODS = ["auto", "branch-and-cut", "layered"]


def best_by_brute_force(problem):
    """Over every way to route each pair, the cheapest union; a union is a set of link ids and node ids."""
    network = problem.network
    graph, unions = network.to_networkx(), {frozenset()}
    for source, target, count, hops in problem.needs():
        ways = set()
        for paths in itertools.combinations(nx.all_simple_edge_paths(graph, source, target, hops), count):
            links, inner = (
                [key for path in paths for *_, key in path],
                [u for path in paths for u, *_ in path[1:]],
            )
            if len(set(links)) == len(links) and (
                problem.disjoint == "link" or len(set(inner)) == len(inner)
            ):
                ways.add(frozenset([*links, *inner, source, target]))
        unions = {union | way for union in unions for way in ways}
    prices = {link.id: link.price for link in network.links} | {
        id: network.node(id).cost for id in problem.optional
    }
    return min((sum(prices.get(id, 0) for id in union) for union in unions), default=math.inf)


def random_problem(seed):
    rng = random.Random(seed)
    network = random_network(seed, (4, 7), (8, 11), directed=seed % 9 == 4, existing=0.2 * (seed % 4 == 0))
    terminals = [*dict.fromkeys(["n0", "n1", *random_terminals(network, seed)])][:4]
    nodes = [
        replace(n, cost=rng.randint(0, 5), role="terminal" if n.id in terminals else "optional")
        for n in network.nodes
    ]
    pairs = rng.sample(list(itertools.combinations(network.node_index, 2)), 3) if seed % 5 == 0 else []
    demands = [
        Demand(*pair, paths=rng.choice([None, 1, 2]), max_hops=rng.choice([None, 2, 3])) for pair in pairs
    ]
    numbers = {"paths": rng.choice([1, 1, 2, 2, 2, 3]), "max_hops": rng.choice([None, 2, 3, 3, 4])}
    return Survivable(
        replace(network, nodes=nodes), disjoint=rng.choice(["node", "link"]), demands=demands, **numbers
    )


@pytest.mark.parametrize("seed", range(120))
def test_every_exact_method_agrees_with_brute_force(seed):
    problem = random_problem(seed)
    expected = best_by_brute_force(problem)
    for method in EXACT_METHODS:
        result = solve(problem, method=method)
        wanted = ("infeasible", None) if expected == math.inf else ("optimal", pytest.approx(expected))
        assert (method, result.status, result.objective) == (method, *wanted)


@pytest.mark.parametrize("steps", [0, math.inf], ids=["cuts", "recursion"])
@pytest.mark.parametrize("seed", range(8))
def test_steiner_trees_agree_with_the_general_method(seed, steps, monkeypatch):
    monkeypatch.setattr(steiner_tree, "RECURSION_STEPS", steps)
    network = of_graph(nx.hypercube_graph(4))
    rng = random.Random(seed)
    network = replace(network, links=[replace(link, cost=rng.randint(8, 11)) for link in network.links])
    problem = Survivable(network, paths=1, terminals=rng.sample(list(network.node_index), 7))
    assert solve(problem).objective == solve(problem, method="branch-and-cut").objective


@pytest.mark.parametrize(("disjoint", "cost"), [("node", 14), ("link", 6)])
def test_routes_may_not_share_a_third_terminal(disjoint, cost):
    assert solve(Survivable(BOWTIE, max_hops=4, disjoint=disjoint)).cost == cost


def test_too_few_hops_names_the_pair_and_the_limit_that_works():
    result = solve(Survivable(generators.ring(7), max_hops=4))
    assert result.status == "infeasible"
    assert result.message == "1 and 2 cannot have 2 separate routes within 4 hops; 6 would do."


def test_a_bottleneck_is_named_and_listed():
    result = solve(Survivable(network_of("a-b a-m b-m c-d c-m d-m")))
    assert (result.status, result.nodes) == ("infeasible", ("m",))
    assert "every route passes m" in result.message


@pytest.mark.parametrize(
    ("paths", "fault"),
    [
        ([["2", "5"], ["1", "3", "6", "4"]], "share a node"),
        ([["7"], ["7"]], "share a link"),
        ([["7"], ["2"]], "misses"),
    ],
)
def test_the_checker_rejects_bad_routes(paths, fault):
    design = SimpleNamespace(certificate=lambda: (list(BOWTIE.link_index), [("a", "c", paths)]))
    with pytest.raises(CheckFailed, match=fault):
        check(Survivable(BOWTIE, terminals=["a", "c"]), design)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_the_exported_model_has_the_same_optimum(write, suffix):
    problem, solver = Survivable(BOWTIE, max_hops=3, disjoint="link"), pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(
        str(write(exported(lambda model: KIND.compact_model(problem, model), suffix), f"m{suffix}"))
    )
    solver.optimize()
    assert solver.getObjVal() == pytest.approx(best_by_brute_force(problem))


def test_a_demand_table_replaces_the_terminal_pairs(cli, write):
    links = write("source,target,cost\na,b,1\nb,c,1\nc,a,5\nc,d,9\n")
    result = cli(
        "survivable",
        links,
        "--paths",
        1,
        "--demands",
        write("from;to;max hops\na;c;1\na;b;\n", "d.csv"),
        "--json",
    )[1]
    assert (result["objective"], len(result["routes"]), result["routes"][0]["paths"]) == (6, 2, [["a", "c"]])


@pytest.mark.parametrize("seed", range(0, 120, 3))
def test_the_bounds_of_the_thesis_lie_on_their_sides(seed):
    problem = random_problem(seed)
    expected = best_by_brute_force(problem)
    for method in ("lb1", "lb2", "ub1", "ub2", "ub3", "ub4"):
        result = solve(problem, method=method)
        if expected == math.inf:
            assert result.status == "infeasible"
        else:
            assert result.details.get(method, 0) - 1e-6 <= expected <= result.cost + 1e-9, method
            assert (method in result.details) == method.startswith("lb")


@pytest.mark.parametrize("seed", range(30))
def test_the_steiner_recursion_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    network = random_network(seed, (5, 6), (12, 14), directed=True)
    network = replace(network, links=[replace(link, cost=rng.randint(0, 6)) for link in network.links])
    terminals, costs = rng.sample(range(5), 4), np.array([link.cost for link in network.links])
    problem = Survivable(network, paths=1, terminals=[network.nodes[index].id for index in terminals])
    arcs = dreyfus_wagner(len(network.nodes), network.ends, costs, np.array(terminals))
    assert (costs[arcs].sum() if arcs else math.inf) == best_by_brute_force(problem)


def test_the_layered_model_pays_for_the_sites_that_free_links_pass():
    network = network_of("s-a s-b t-b t-a")
    nodes = [replace(node, cost={"a": 6, "b": 2}.get(node.id, 0)) for node in network.nodes]
    links = [replace(link, existing=True) for link in network.links]
    problem = Survivable(replace(network, nodes=nodes, links=links), paths=1, terminals=["s", "t"])
    result = solve(problem, method="layered")
    assert (result.status, result.objective) == ("optimal", 2)
