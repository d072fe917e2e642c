"""The question 'what is the least I must spend?'."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import ClassVar

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model.network import Network
from netwright.quantities import HOURS_PER_YEAR, complement
from netwright.reliability.system import require_link_probabilities

MEETS = 1 + 1e-9  # meeting the target exactly counts, whatever the rounding
HOURS = {"s": 1 / 3600, "sec": 1 / 3600, "second": 1 / 3600, "min": 1 / 60, "minute": 1 / 60}
HOURS |= {"h": 1.0, "hour": 1.0, "d": 24.0, "day": 24.0}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?\s*[smhd]")  # of time: 99,999% is a decimal
_TYPED = re.compile(r"(\d*\.?\d+(?:e[+-]?\d{1,3})?)\s*(%|[a-z]*?)s?(?:\s*(?:/|a |per )\s*y(?:ea)?r?)?")


def failure_allowed(target: str) -> float:
    """The failure probability that '0.9999', '99.99%', '4 nines' or '53 min' (a year) allows."""
    text = target.strip().lower()
    if _THOUSANDS.match(text):
        text = text.replace(",", "")
    text = text.replace(",", ".")
    if match := _TYPED.fullmatch(text + "s" * bool(re.search(r"[\d ]s$", text))):
        value, unit = Decimal(match[1]), match[2]
        if unit == "nine":
            return float(10 ** -min(value, Decimal(300)))
        if unit in HOURS and (share := float(value) * HOURS[unit] / HOURS_PER_YEAR) <= 1:
            return share
        if unit in ("", "%") and (works := value / (100 if unit else 1)) <= 1:
            return float(1 - works)
    raise InputError(
        f"The target is '{target}'; write it as 0.9999, 99.99%, '4 nines', or '53 min' of downtime a year."
    )


@dataclass(frozen=True)
class Cheapest:
    """The cheapest links whose reliability is at least `target`, or whose unreliability is at most `max_failure`.

    Existing links are kept and cost nothing. With two terminals this is the efficient two-terminal reliability
    problem (E2TRP) of Rudakov et al.; with all, Problem MP of Xiao et al. Both are NP-hard.

    >>> import networkx as nx
    >>> from netwright import Network, solve
    >>> offers = Network.from_networkx(nx.complete_graph(4)).with_probabilities(link_up=0.9)
    >>> solve(Cheapest(offers, target=0.97)).cost
    5.0
    """

    ALTERNATIVES: ClassVar = ("target", "max_failure")

    network: Network
    _: KW_ONLY
    target: float | None = None
    max_failure: float | None = None
    terminals: Sequence[str] | None = None

    def __post_init__(self) -> None:
        ids = self.network.terminals(self.terminals)
        if self.terminals is not None:
            valid.settle(self, terminals=ids)
        if (self.target is None) == (self.max_failure is None):
            raise InputError(
                "Give one goal: a reliability (--target) or a failure probability (--max-failure)."
            )
        if self.target is not None:
            valid.settle(self, target=valid.probability(self.target, "The target reliability"))
        else:
            valid.settle(
                self, max_failure=valid.probability(self.max_failure, "The failure probability allowed")
            )
        if self.allowed * MEETS >= 1:
            raise InputError("That target needs no links at all; ask for a reliability above 0.")
        require_link_probabilities(self.network)

    @property
    def allowed(self) -> float:
        """The failure probability allowed, however it was given."""
        return complement(self.target) if self.target is not None else self.max_failure or 0.0
