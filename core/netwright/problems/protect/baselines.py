"""What simple rules of thumb would lose, to set beside the best plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from netwright.problems.protect.instance import Instance
from netwright.problems.protect.problem import Protection
from netwright.solving.run import Run

RANDOM_PLANS = 50
BETWEENNESS_WORK = 2_000_000  # link visits; larger networks get a sample of sources


def rules_of_thumb(problem: Protection, budgets: Sequence[int], **_: Any) -> dict[str, list[float]]:
    """For each rule, its loss at each budget. The random rule's is a mean."""
    run = Run()
    instances = [Instance(replace(problem, budget=budget), run) for budget in budgets]
    graph, count = instances[0].graph, instances[0].count
    sources = min(count, max(5, BETWEENNESS_WORK // (count + len(instances[0].heads))))
    central = nx.betweenness_centrality(graph, k=sources, seed=0)
    merits = {
        "By degree": [instances[0].degrees],
        "By betweenness": [np.array([central[node] for node in graph])],
        "At random": list(run.random.random((RANDOM_PLANS, count))),
    }
    return {
        rule: [
            float(np.mean([each.loss(each.padded(each.forced, merit)) for merit in tries]))
            for each in instances
        ]
        for rule, tries in merits.items()
    }
