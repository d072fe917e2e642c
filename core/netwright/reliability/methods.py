"""Ways to answer a reliability question."""

from contextlib import suppress

from netwright.errors import InputError
from netwright.reliability.diagnosis import diagnose
from netwright.reliability.estimate import Estimate, estimate
from netwright.reliability.exact import as_formula, exact_chance
from netwright.reliability.problem import Reliability
from netwright.reliability.system import Chance, System, TooLarge
from netwright.solving.run import Run

EXACT_SHARE = 0.75  # of the time limit; the rest is kept for an estimate


def evaluate(system: System, run: Run) -> Chance | Estimate:
    """Exactly if that fits in memory and time, else by sampling. Interim estimates go to the run."""
    with suppress(TooLarge), run.phase(EXACT_SHARE):
        run.method = _exact_name(system)
        return exact_chance(system, run)
    run.method = "monte-carlo"
    return estimate(system, run, run.answer)


def _exact_name(system: System) -> str:
    return "frontier" if not as_formula(system) else "decision-diagram"


def auto(problem: Reliability, run: Run) -> None:
    with run.phase(0.7 if problem.diagnose else 1.0):
        run.answer(evaluate(problem.system, run))
    _diagnose(problem, run)


def exact(problem: Reliability, run: Run) -> None:
    run.method = _exact_name(problem.system)
    try:
        run.answer(exact_chance(problem.system, run))
    except TooLarge:
        raise InputError(
            "The network is too densely meshed to evaluate exactly; use the method 'auto' for an estimate."
        ) from None
    _diagnose(problem, run)


def monte_carlo(problem: Reliability, run: Run) -> None:
    with run.phase(0.7 if problem.diagnose else 1.0):
        estimate(problem.system, run, run.answer)
    _diagnose(problem, run)


def _diagnose(problem: Reliability, run: Run) -> None:
    if problem.diagnose:
        diagnose(problem.network, problem.system, isinstance(run.design, Chance), run)
