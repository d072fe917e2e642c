"""The question 'what is the least I must spend?'."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model.elements import Demand
from netwright.model.network import Network
from netwright.model.services import MEETS, Service, services_of, settle_who
from netwright.quantities import complement
from netwright.reliability.system import require_link_probabilities


@dataclass(frozen=True)
class Cheapest:
    """The cheapest links whose reliability is at least `target`, or whose unreliability is at most `max_failure`.

    Existing links are kept and cost nothing. With two terminals this is the efficient two-terminal reliability
    problem (E2TRP) of Rudakov et al.; with all, Problem MP of Xiao et al. Both are NP-hard. With `hubs` or
    `demands`, as for `Reliability`, every service must meet its own `sla`, or else this target.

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
    hubs: Sequence[str] | None = None
    demands: Sequence[Demand] | None = None

    def __post_init__(self) -> None:
        settle_who(self)
        own = [service.allowed is not None for service in services_of(self)]
        given = (self.target is not None) + (self.max_failure is not None)
        if given > 1 or not (given or (own and all(own))):
            raise InputError(
                "Give one goal: a reliability (--target) or a failure probability (--max-failure)."
            )
        if self.target is not None:
            valid.settle(self, target=valid.probability(self.target, "The target reliability"))
        elif given:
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

    @cached_property
    def services(self) -> tuple[Service, ...]:
        return services_of(self, self.allowed)
