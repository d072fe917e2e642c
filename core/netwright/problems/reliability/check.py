"""The checker for a reliability, under either model."""

import itertools
import math
from dataclasses import replace

from netwright.errors import require
from netwright.model.network import Network
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.check import ENUMERATED_ELEMENTS, SLACK, chance_fields, check_chance, joined
from netwright.reliability.estimate.sampling import Estimate
from netwright.reliability.services.assess import check_losses, service_fields
from netwright.reliability.services.sampling import Losses
from netwright.reliability.system import Chance
from netwright.solving.result import Result


def _check_survivors(network: Network, chance: Chance) -> None:
    require(math.isclose(sum(chance), 1, abs_tol=SLACK), "the chances do not add up to 1")
    if len(network.nodes) > ENUMERATED_ELEMENTS:
        return
    two_way, down = replace(network, directed=False), 0.0
    for state in itertools.product((False, True), repeat=len(network.nodes)):
        failed = set(itertools.compress(network.node_index, state))
        survivors = [id for id in network.node_index if id not in failed]
        if len(survivors) < 2 or not joined(two_way, survivors, failed_nodes=failed):
            failures = (node.failure or 0.0 for node in network.nodes)
            down += math.prod(q if fails else 1 - q for q, fails in zip(failures, state))
    require(math.isclose(down, chance.down, rel_tol=SLACK), f"enumeration gives {down}, not {chance.down}")


def check(problem: Reliability, value: Chance | Estimate | Losses) -> Result:
    if isinstance(value, Losses):
        check_losses(problem.network, problem.services, value)
        fields = service_fields(problem.services, value, hubs=bool(problem.hubs))
        return Result(
            "exact" if value.intervals is None else "estimate", objective=fields["reliability"], **fields
        )
    if isinstance(value, Chance) and problem.model == "survivors":
        _check_survivors(problem.network, value)
    elif isinstance(value, Chance):
        check_chance(problem.network, problem.network.terminals(problem.terminals), problem.max_hops, value)
    fields = chance_fields(value)
    return Result(
        "exact" if isinstance(value, Chance) else "estimate", objective=fields["reliability"], **fields
    )
