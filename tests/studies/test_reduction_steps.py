import itertools

import networkx as nx
import pytest

from netwright import Reliability, solve
from netwright.model import generators, library
from netwright.studies.reduction_steps import reduction_stages
from tests.oracles import network_of, of_graph, random_network, unreliability

STUCK = [
    network_of(" ".join(map("-".join, itertools.combinations(ids, 2))), 0.3) for ids in ("abcd", "abcde")
]


@pytest.mark.parametrize("network", [*STUCK, *(random_network(seed, (5, 6), (9, 11)) for seed in range(12))])
def test_the_steps_always_end_with_the_reliability(network):
    last = reduction_stages(network)[-1]
    assert (last.step, last.settled) == (
        None,
        pytest.approx(1 - unreliability(network, list(network.node_index))),
    )


@pytest.mark.parametrize("network", [generators.series_parallel(25, 1), of_graph(nx.petersen_graph())])
def test_each_step_keeps_the_reliability(network):
    def works(part):
        return solve(Reliability(part)).reliability

    stages = reduction_stages(network)
    for step in (stage.step for stage in stages[:-1] if stage.step.links):
        weight, case = step.set_aside or (0, step.after)
        assert step.factor * works(step.after) + weight * works(case) == pytest.approx(works(step.before))
    assert stages[-1].settled == pytest.approx(works(network))


def test_probabilities_that_follow_rules_stay_as_they_were():
    network = library.open_entry("topozoo/Aarnet").with_rules(cuts=3, repair_hours=12)
    assert reduction_stages(network)[-1].settled == pytest.approx(
        solve(Reliability(network)).reliability, rel=1e-12
    )
