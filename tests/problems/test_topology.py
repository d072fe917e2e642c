from fractions import Fraction

import networkx as nx
import pytest

from netwright import Reliability, Topology, solve
from netwright.problems.topology.methods.skeletons import skeletons
from tests.oracles import of_graph


def test_the_skeletons_are_all_there():
    assert [len(skeletons(extra)) for extra in (1, 2, 3, 4)] == [1, 2, 5, 16]


@pytest.mark.parametrize("link_up", [0.3, 0.99])
@pytest.mark.parametrize("links", range(5, 16))
def test_six_nodes_agree_with_every_graph_in_the_atlas(links, link_up):
    graphs = [graph for graph in nx.graph_atlas_g()[53:209] if graph.size() == links]
    best = min(solve(Reliability(of_graph(graph, link_up))).unreliability for graph in graphs)
    for method in ("auto", "enumeration"):
        result = solve(Topology(nodes=6, links=links, link_up=link_up), method=method)
        assert (result.status, result.unreliability) == ("optimal", pytest.approx(best, rel=1e-9))


@pytest.mark.parametrize("links", [9, 10, 11, 12])
def test_skeletons_agree_with_enumeration_on_eight_nodes(links):
    problem = Topology(nodes=8, links=links, link_up=0.8)
    assert solve(problem, method="skeletons").objective == pytest.approx(
        solve(problem, method="enumeration").objective, rel=1e-12
    )


def test_equations_3_and_16_of_xiao_et_al():
    assert solve(Topology(nodes=29, links=30, link_up=0.9)).details["polynomial"] == [1, 30, 30**2 // 3]
    shares = [1, 1, Fraction(11, 24), Fraction(53, 432), Fraction(409, 20736), Fraction(49, 31104)]
    result = solve(Topology(nodes=20, links=24, link_up=0.95))
    assert (result.status, result.details["polynomial"]) == (
        "optimal",
        [share * 24**k for k, share in enumerate(shares)],
    )


def test_a_search_claims_no_proof_and_too_few_links_are_impossible():
    result = solve(Topology(nodes=10, links=20, link_up=0.9), time_limit=0.5)
    assert (result.status, result.objective < result.bound) == ("feasible", True)
    assert solve(Topology(nodes=5, links=3, link_up=0.9)).status == "infeasible"


def test_a_complete_graph_too_wide_to_sweep_quickly_is_still_proven():
    result = solve(Topology(nodes=12, links=66, link_up=0.9))
    assert (result.status, result.unreliability) == ("optimal", pytest.approx(12 * 0.1**11, rel=1e-6))
