"""Ways to answer a reliability question."""

from contextlib import suppress

from netwright.errors import InputError
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.assess import EXACT_SHARE
from netwright.reliability.diagnosis import diagnose
from netwright.reliability.estimate.estimation import estimate
from netwright.reliability.estimate.sampling import Estimate
from netwright.reliability.exact.evaluation import as_formula, exact_chance
from netwright.reliability.services.assess import exact_losses
from netwright.reliability.services.batches import Services
from netwright.reliability.services.diagnosis import diagnose_services
from netwright.reliability.services.exact import ServiceModel
from netwright.reliability.services.sampling import estimate_services
from netwright.reliability.survivors import exact_survivors, sampled_survivors
from netwright.reliability.system import Chance, System, TooLarge
from netwright.solving.run import Run


def _exact_name(system: System) -> str:
    return "frontier" if not as_formula(system) else "decision-diagram"


def _exactly(problem: Reliability, run: Run) -> Chance:
    survivors = problem.model == "survivors"
    run.method = "decision-diagram" if survivors else _exact_name(problem.system)
    return (exact_survivors if survivors else exact_chance)(problem.system, run)


def _by_sampling(problem: Reliability, run: Run) -> Estimate:
    run.method = "monte-carlo"
    if problem.model == "survivors":
        return sampled_survivors(problem.system, run)
    found = estimate(problem.system, run, run.answer)
    if found.doubtful:
        run.notes.append(
            "Sampling met too few of the ways this network fails, so the interval is widened. The true failure "
            "probability may lie anywhere in it, well above the estimate."
        )
    return found


def _services(problem: Reliability, run: Run, *, exactly: bool, by_sampling: bool) -> None:
    services, model = Services.of(problem.network, problem.services), None
    if exactly:
        swept = not problem.network.directed and all(batch.max_hops is None for batch in services.batches)
        run.method = "frontier" if swept else "decision-diagram"
        with suppress(*[TooLarge] * by_sampling), run.phase(EXACT_SHARE if by_sampling else 1.0):
            model = ServiceModel(services, run)
            run.answer(exact_losses(problem.network, model))
    if run.design is None and by_sampling:
        run.method = "monte-carlo"
        run.answer(estimate_services(services, run))
    if problem.diagnose and run.design is not None:
        diagnose_services(problem.network, model, run)


def auto(problem: Reliability, run: Run) -> None:
    if problem.services:
        _services(problem, run, exactly=True, by_sampling=True)
        return
    with run.phase(_answer_share(problem)):
        with suppress(TooLarge), run.phase(EXACT_SHARE):
            run.answer(_exactly(problem, run))
        if run.design is None:
            run.answer(_by_sampling(problem, run))
    _diagnose(problem, run)


def exact(problem: Reliability, run: Run) -> None:
    try:
        if problem.services:
            _services(problem, run, exactly=True, by_sampling=False)
            return
        run.answer(_exactly(problem, run))
    except TooLarge:
        raise InputError(
            "The network is too densely meshed to evaluate exactly; use the method 'auto' for an estimate."
        ) from None
    _diagnose(problem, run)


def monte_carlo(problem: Reliability, run: Run) -> None:
    if problem.services:
        _services(problem, run, exactly=False, by_sampling=True)
        return
    with run.phase(_answer_share(problem)):
        run.answer(_by_sampling(problem, run))
    _diagnose(problem, run)


def _answer_share(problem: Reliability) -> float:
    return 0.7 if problem.diagnose else 1.0


def _diagnose(problem: Reliability, run: Run) -> None:
    if problem.model == "survivors":
        run.notes.append("In the survivors model only nodes fail, and every link is two-way.")
    elif problem.diagnose:
        diagnose(problem.network, problem.system, isinstance(run.design, Chance), run)
