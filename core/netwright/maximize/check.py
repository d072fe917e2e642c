"""The checker for budgeted designs: limits and reliability are recomputed from the link ids alone."""

import math

from netwright.errors import require
from netwright.maximize.problem import MostReliable
from netwright.reliability.assess import PATIENT_SECONDS, assess
from netwright.reliability.check import chance_fields, joined
from netwright.solving.result import Result


def _within(total: float, limit: float | None) -> bool:
    return limit is None or total <= limit + 1e-11 * max(abs(limit), 1e-3)


def check(problem: MostReliable, ids: tuple[str, ...]) -> Result:
    network, terminals = problem.network, problem.network.terminals(problem.terminals)
    design = network.with_links(ids)
    require(len(design.links) == len(ids), "the design names a link twice, or one that does not exist")
    kept = set(ids)
    require(all(link.id in kept for link in network.links if link.existing), "an existing link was dropped")
    bought = [link for link in design.links if not link.existing]
    cost = math.fsum(link.cost for link in bought)
    require(_within(cost, problem.budget), "the design is over budget")
    require(_within(len(bought), problem.max_links), "the design has too many links")
    for constraint in problem.constraints:
        total = math.fsum(constraint.coefficients.get(link.id, 0.0) for link in bought)
        floor = None if constraint.at_least is None else -constraint.at_least
        require(_within(total, constraint.at_most) and _within(-total, floor), "a constraint is broken")
    require(joined(design, terminals), "the design leaves terminals apart")
    fields = chance_fields(assess(design, terminals, PATIENT_SECONDS))
    built = network.with_links(link.id for link in network.links if link.existing)
    details = fields.pop("details", {}) | {
        "added_links": [link.id for link in bought],
        "unreliability_before": chance_fields(assess(built, terminals))["unreliability"],
    }
    return Result(
        "feasible", objective=fields["reliability"], cost=cost, links=ids, details=details, **fields
    )
