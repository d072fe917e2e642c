"""Evaluating many sub-networks of one network, as the design searches do."""

import numpy as np

from netwright.reliability.exact import frontier
from netwright.reliability.exact.evaluation import MOST_GROUPS_ENUMERATED, NO_DIAGRAM, exact_chance
from netwright.reliability.exact.ordering import quick_steps
from netwright.reliability.exact.reduction import JOINED, LOST, SPLIT, part_weights, reduce
from netwright.reliability.system import Chance, System, TooLarge, group_states
from netwright.solving.run import Interrupted, Run

GREEDY_ORDER_STATES = 300_000  # past this prediction, searching for a better order pays
WIDEST_IN_SEARCH = 400_000


def quick_chance(system: System, chosen: np.ndarray, run: Run, most_states: float) -> Chance | None:
    """The chance with only the chosen links, or None if that is predicted to need over `most_states`."""
    if system.plain and 0 < len(system.groups) <= MOST_GROUPS_ENUMERATED:
        bare = system.without_groups()
        cases = [
            (weight, quick_chance(bare, chosen & ~taken, run, most_states))
            for weight, taken in group_states(system, system.failure)
        ]
        known = [(weight, chance) for weight, chance in cases if chance is not None]
        return Chance.mixed(known) if len(known) == len(cases) else None
    if not system.plain or system.groups:
        try:
            return exact_chance(system.with_links(chosen), run, int(most_states))
        except TooLarge:
            return None
    program, required, core, is_terminal, node_parts = reduce(
        system.ends, chosen, system.terminals, system.failure, system.node_count
    )
    weights = part_weights(program, system.failure)
    own = weights[required].tolist()
    chance = Chance(own[JOINED], own[SPLIT] + own[LOST])
    if not len(core):
        return chance
    steps, states = quick_steps(core, node_parts, run.flag)
    run.checkpoint()
    if states > most_states or not len(steps):
        return None
    outcome, up, down, _ = frontier.sweep(steps, is_terminal, weights, WIDEST_IN_SEARCH, NO_DIAGRAM, run.flag)
    if outcome == frontier.STOPPED:
        raise Interrupted
    return chance.both(Chance(up, down)) if outcome == frontier.DONE else None


def design_chance(system: System, chosen: np.ndarray, run: Run) -> Chance | None:
    """The exact chance with only the chosen links, or None if the design is too large for a search."""
    chance = quick_chance(system, chosen, run, GREEDY_ORDER_STATES)
    if chance is not None or not system.plain:
        return chance
    try:
        return exact_chance(system.with_links(chosen), run, WIDEST_IN_SEARCH)
    except TooLarge:
        return None
