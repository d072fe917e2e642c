import networkx as nx
import pytest

from netwright import InputError, Reliability, solve
from netwright.reliability import estimate
from tests.oracles import of_graph, random_network, random_terminals


@pytest.fixture(autouse=True)
def _coarse(monkeypatch):
    monkeypatch.setattr(estimate, "PRECISION", 0.03)
    monkeypatch.setattr(estimate, "ENOUGH_SAMPLES", 4000)


def assert_near_exact(problem):
    exact, sampled = solve(problem), solve(problem, method="monte-carlo")
    low, high = sampled.details["unreliability_interval"]
    assert sampled.status == "estimate"
    assert sampled.interval[0] <= sampled.reliability <= sampled.interval[1]
    assert abs(sampled.unreliability - exact.unreliability) <= 1.2 * (high - low) + 1e-6 * exact.unreliability
    assert high - low <= 0.07 * exact.unreliability


@pytest.mark.parametrize("seed", range(40))
def test_estimates_match_exact_values(seed):
    network = random_network(
        seed, (5, 8), (12, 18), failing_nodes=seed % 2, directed=seed % 5 == 3, extremes=seed % 4 == 0
    )
    assert_near_exact(
        Reliability(network, terminals=random_terminals(network, seed), max_hops=3 if seed % 3 == 0 else None)
    )


@pytest.mark.parametrize("terminals", [None, ["0", "35"]])
def test_rare_failures_are_estimated_to_a_few_percent(terminals):
    assert_near_exact(
        Reliability(of_graph(nx.grid_2d_graph(6, 6, periodic=True), 0.9999), terminals=terminals)
    )


def test_a_network_too_large_for_exact_gets_a_labelled_estimate():
    problem = Reliability(of_graph(nx.random_regular_graph(6, 150, seed=1), 0.99))
    result = solve(problem, time_limit=2)
    assert (result.status, result.method) == ("estimate", "monte-carlo")
    assert "estimate" in result.message
    assert result.unreliability == pytest.approx(150 * 0.01**6, rel=0.25)


def test_insisting_on_exact_says_why_not():
    with pytest.raises(InputError, match="too densely meshed"):
        solve(Reliability(of_graph(nx.complete_graph(30))), method="exact")
