import functools
import itertools
import random

import networkx as nx
import numpy as np
import pytest

from netwright import InputError, Network, Reliability, Separable, solve
from netwright.problems.separable.problem import all_states
from tests.oracles import network_of


def halves(graph):
    return Network.from_networkx(graph).with_probabilities(node_up=0.5)


@functools.cache
def every_threshold_system():
    """On four components, weights up to 3 give them all."""
    weights = np.array(list(itertools.product(range(4), repeat=4)))
    return np.unique(
        np.concatenate([weights @ all_states(4).T >= threshold for threshold in range(14)]), axis=0
    )


@pytest.mark.parametrize("seed", range(25))
def test_distances_and_bounds_agree_with_brute_force(seed):
    rng, tables = random.Random(seed), every_threshold_system()
    assert len(tables) == 150
    works = tables[rng.randrange(150)] ^ np.array([rng.random() < 0.06 * (seed % 5) for _ in range(16)])
    result = solve(Separable(truth_table="".join(map(str, works * 1)), up=[rng.random() for _ in range(4)]))
    distances, details = (tables != works).sum(axis=1), result.details
    expected = [
        distances[side.all(axis=1)].min() for side in (tables <= works, tables >= works, tables | True)
    ]
    assert (result.status, [details[f"{side}_distance"] for side in ("lower", "upper", "closest")]) == (
        "optimal",
        expected,
    )
    assert details["separable"] == (expected[2] == 0)
    chain = [
        details["chernoff_lower_bound"],
        details["lower_bound"],
        result.reliability,
        details["upper_bound"],
        details["chernoff_upper_bound"],
    ]
    assert all(low <= high + 1e-12 for low, high in itertools.pairwise(chain))


def test_the_six_cycle_has_the_corrected_distances_of_table_one():
    details = solve(Separable.from_network(halves(nx.cycle_graph(6)), "survivors")).details
    keys = ("monotone_lower", "monotone_upper", "lower", "upper", "closest")
    assert [details[f"{key}_distance"] for key in keys] == [12, 21, 16, 27, 15]


@pytest.mark.parametrize(
    ("graph", "share"),
    [(nx.cycle_graph(6), 25 / 64), (nx.petersen_graph(), 558 / 1024), (nx.icosahedral_graph(), 3198 / 4096)],
)
def test_the_survivors_model_matches_table_two(graph, share):
    problem = Reliability(halves(graph), model="survivors")
    assert solve(problem).reliability == pytest.approx(share)
    assert solve(problem, method="monte-carlo", time_limit=0.3).reliability == pytest.approx(share, abs=0.1)
    assert Separable.from_network(halves(graph), "survivors").works.mean() == share


def test_a_network_and_its_paths_give_the_same_structure():
    details = solve(Separable.from_network(network_of("s-a a-t s-t"), terminals=["s", "t"])).details
    assert details["hyperplane"] == {"weights": [1, 1, 2], "threshold": 2}
    assert details["minimal_cuts"] == [["a – t", "s – t"], ["s – a", "s – t"]]
    assert Separable.from_paths([["x", "y"], ["z"]]).truth_table == "01010111"


def test_the_size_limit_is_stated():
    with pytest.raises(InputError, match="1 to 14 components, and there are 15 nodes"):
        Separable.from_network(halves(nx.cycle_graph(15)), "survivors")
