import math
from dataclasses import replace

import numpy as np
import pytest

from netwright import Backbone, Cheapest, InputError, MostReliable, Reliability, Survivable, solve
from netwright.model import editing
from netwright.reliability.exact import evaluation
from tests.oracles import (
    all_designs,
    network_of,
    random_network,
    random_terminals,
    subsets,
    unreliability,
    with_risk_groups,
    works,
)


def grouped(seed):
    network = with_risk_groups(
        random_network(seed, (3, 5), (5, 7), failing_nodes=seed % 4 == 1, directed=seed % 5 == 2), seed, 3
    )
    return network, random_terminals(network, seed)


@pytest.mark.parametrize("seed", range(50))
def test_evaluation_and_cuts_agree_with_brute_force(seed, monkeypatch):
    network, terminals = grouped(seed)
    hops = 2 if seed % 7 == 0 else None
    problem, expected = (
        Reliability(network, terminals=terminals, max_hops=hops, diagnose=True),
        unreliability(network, terminals, hops),
    )
    enumerated = solve(problem)
    monkeypatch.setattr(evaluation, "MOST_GROUPS_ENUMERATED", 0)
    as_formula = solve(problem)
    assert [enumerated.unreliability, as_formula.unreliability] == pytest.approx(
        [expected] * 2, rel=1e-9, abs=1e-30
    )
    assert enumerated.details["importance"] == pytest.approx(as_formula.details["importance"], abs=1e-12)

    chances = {
        item.id: item.failure for item in (*network.links, *network.nodes) if item.failure
    } | network.risk_groups
    dead, cuts = tuple(id for id, q in chances.items() if q == 1), []
    for ids in subsets([id for id, q in chances.items() if 0 < q < 1]):
        if not any(cut <= set(ids) for cut in cuts) and not works(network, terminals, ids + dead, hops):
            cuts.append(set(ids))
    likeliest = sorted((np.prod([chances[id] for id in cut]) for cut in cuts if cut), reverse=True)[:25]
    assert [cut["probability"] for cut in enumerated.details["cuts"]] == pytest.approx(likeliest)


@pytest.mark.parametrize("seed", range(3))
def test_estimates_count_the_groups(seed):
    network = with_risk_groups(random_network(seed, (6, 6), (12, 12), extremes=False), seed)
    sampled = solve(Reliability(network), method="monte-carlo")
    assert sampled.unreliability == pytest.approx(solve(Reliability(network)).unreliability, rel=0.02)


@pytest.mark.parametrize("seed", range(30))
def test_budgets_and_targets_honour_the_groups(seed):
    network, terminals = grouped(seed)
    designs = [
        (sum(link.cost for link in bought), failure) for bought, failure in all_designs(network, terminals)
    ]
    best = min(failure for cost, failure in designs if cost <= 15)
    result = solve(MostReliable(network, budget=15, terminals=terminals))
    assert (result.unreliability if result.answered else 1) == pytest.approx(best, rel=1e-8, abs=1e-30)
    allowed = min(0.9, best * 1.1)
    least = min((cost for cost, failure in designs if failure <= allowed), default=math.inf)
    result = solve(Cheapest(network, max_failure=allowed, terminals=terminals))
    assert (result.cost if result.answered else math.inf) == pytest.approx(least)


@pytest.mark.parametrize("pose", [Survivable, Backbone])
def test_route_designs_say_that_they_ignore_groups_and_report_with_them(pose):
    ducted = editing.set_field(network_of("a-b b-c c-a", 0.0), "links", ["1", "2"], "risk_groups", ("duct",))
    result = solve(pose(replace(ducted, risk_groups={"duct": 0.25})))
    assert "may still share a risk group" in result.message
    assert result.unreliability == 0.25
    with pytest.raises(InputError, match="risk group duct"):
        Reliability(ducted)
