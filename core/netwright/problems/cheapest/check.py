"""The checker for designs that must meet a target."""

from dataclasses import replace

import numpy as np

from netwright.errors import require
from netwright.model.services import MEETS
from netwright.problems.cheapest.problem import Cheapest
from netwright.problems.upgrading.check import Vouched, check_purchase
from netwright.reliability.ceilings import ceilings
from netwright.reliability.services.batches import Services
from netwright.reliability.system import System
from netwright.solving.result import Result
from netwright.solving.run import Run

ON_A_CEILING = "The design is too wide to evaluate exactly. A proven ceiling on its loss meets the target."


def _ceilings(problem: Cheapest, ids: tuple[str, ...], allowed: np.ndarray) -> np.ndarray:
    design = problem.network.with_links(ids)
    system = (
        Services.of(design, problem.services)
        if problem.services
        else System.of(design, design.terminals(problem.terminals))
    )
    return ceilings(system, allowed * MEETS, Run())


def check(problem: Cheapest, ids: tuple[str, ...]) -> Result:
    result = check_purchase(problem, ids)
    rows = result.details.get("services") or [
        {"unreliability": result.unreliability, "max_failure": problem.allowed}
    ]
    losses, allowed = (np.array([row[key] for row in rows]) for key in ("unreliability", "max_failure"))
    if result.interval is not None:
        require(isinstance(ids, Vouched), "the design's reliability could only be estimated")
        losses = _ceilings(problem, ids, allowed)
        details = result.details | {"unreliability_at_most": float(losses.max())}
        if problem.services:  # an estimate may stray past a target that the ceiling proves met
            details |= {"services": [row | {"misses": False} for row in rows], "sla_misses": 0}
        result = replace(result, details=details, notes=(*result.notes, ON_A_CEILING))
    require((losses <= allowed * (MEETS + 1e-12)).all(), "the design misses a target")
    return replace(result, objective=result.cost)
