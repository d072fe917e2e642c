from dataclasses import replace

import pytest

from netwright import Link, Reliability, solve
from netwright.model import editing, generators
from netwright.studies import rankings
from netwright.studies.outage import Outage
from netwright.studies.scenarios import crossings, measure, only_in
from tests.oracles import network_of, random_network, unreliability, with_risk_groups

LOLLIPOP = network_of("a-b b-c c-a c-d d-e", 0.1)


def test_an_outage_strands_the_smaller_side():
    assert Outage(links=["4"]).stranded(LOLLIPOP, LOLLIPOP.terminals()) == ["d", "e"]
    assert Outage(nodes=["d"]).stranded(LOLLIPOP, LOLLIPOP.terminals()) == ["e"]


@pytest.mark.parametrize("seed", range(4))
def test_ranked_failures_agree_with_brute_force(seed):
    network = with_risk_groups(random_network(seed, (4, 4), (7, 7), extremes=False), seed + 10, 1)
    network = replace(network, risk_groups={"g0": 0.2})
    problem, ids = Reliability(network), network.terminals()
    singles = [
        unreliability(network.with_links(set(network.link_index) - {id}), ids) for id in network.link_index
    ]
    assert sorted(
        row.unreliability for row in rankings.single_failures(problem).rows if row.kind == "link"
    ) == pytest.approx(sorted(singles))
    pairs = {
        round(unreliability(editing.remove(network, links=[a, b]), ids), 9)
        for a in network.link_index
        for b in network.link_index
    }
    doubles = [row for row in rankings.double_failures(problem).rows if row.kind == "link"]
    assert doubles
    assert {round(row.unreliability, 9) for row in doubles} <= pairs


def test_the_best_next_link_is_the_best_per_unit_of_cost():
    offers = (Link("x", "e", "a", cost=1.5, failure=0.1), Link("y", "e", "b", cost=50, failure=0.1))
    grown = replace(LOLLIPOP, links=(*LOLLIPOP.links, *offers))
    best, second = rankings.next_links(Reliability(LOLLIPOP), grown).rows[:2]
    ids = LOLLIPOP.terminals()
    assert (best.name, best.gain) == (
        "e – a",
        pytest.approx(unreliability(LOLLIPOP, ids) - unreliability(grown.with_links("12345x"), ids)),
    )
    assert second.action == "double it"


def test_a_ring_and_a_clique_with_a_tail_change_places():
    ring = generators.ring(6).with_probabilities(link_up=0.9)
    tailed = network_of("1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5 5-6", 0.1)
    measures = measure({"ring": ring, "tailed": tailed}, protected=1)
    assert [(m.node_connectivity, m.link_connectivity, m.diameter) for m in measures.values()] == [
        (2, 2, 3),
        (1, 1, 2),
    ]
    [(*_, failure, _)] = crossings({name: m.reliability.details["curve"] for name, m in measures.items()})
    at_crossing = [editing.set_field(n, "links", n.link_index, "failure", failure) for n in (ring, tailed)]
    one, other = (solve(Reliability(network)).unreliability for network in at_crossing)
    assert one == pytest.approx(other, rel=0.01)
    assert [(link.source, link.target) for link in only_in(ring, tailed)] == [("6", "1")]
