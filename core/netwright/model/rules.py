"""A network's assumptions: how values that nobody typed are worked out."""

from dataclasses import dataclass

from netwright import validation as valid
from netwright.errors import InputError

_AMOUNTS = {
    "cuts": "The cut rate",
    "repair_hours": "The repair time",
    "cost_per_length": "The cost per unit of length",
    "fixed_cost": "The fixed cost",
    "route_factor": "The route factor",
    "corridor_width": "The corridor's width",
    "corridor_length": "The corridor's length",
}
_CHANCES = {"link_failure": "a link", "node_failure": "a node", "group_failure": "a risk group"}


@dataclass(frozen=True, kw_only=True)
class Rules:
    """`cuts` are per 1,000 km a year. The cost per length and the route factor default to the network's medians.

    A new link joins a risk group if it runs within `corridor_width` of its links for over `corridor_length`.
    """

    cuts: float | None = None
    repair_hours: float | None = None
    cost_per_length: float | None = None
    fixed_cost: float | None = None
    route_factor: float | None = None
    link_failure: float | None = None
    node_failure: float | None = None
    group_failure: float | None = None
    corridor_width: float | None = None
    corridor_length: float | None = None
    currency: str = ""

    def __post_init__(self) -> None:
        for name, what in _AMOUNTS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, valid.amount(value, what))
        for name, what in _CHANCES.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, valid.probability(value, f"The probability that {what} fails"))
        if self.route_factor == 0:
            raise InputError("The route factor is 0; give a positive number, such as 1.3.")
        if not isinstance(self.currency, str):
            raise InputError(f"The currency is {self.currency!r}; give its name or sign.")
