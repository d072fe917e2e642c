"""The question 'how reliable is this network?'."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model.elements import Demand, Link
from netwright.model.network import Network
from netwright.model.services import Service, services_of, settle_sla, settle_who
from netwright.quantities import complement
from netwright.reliability.system import MODELS, System, require_link_probabilities


@dataclass(frozen=True)
class Reliability:
    """The probability that all terminals are up and joined by working links and nodes.

    Terminals default to the nodes with that role. With `max_hops`, every pair must be joined by a path of at
    most so many links. In a directed network the first terminal must reach the others. `diagnose` adds the
    reliability curve, each link's importance, the single points of failure and the likeliest cuts.

    With `hubs` (by default, the nodes with that role), each other terminal is a *service*, up while it is joined to
    any one hub; with `demands`, each pair is. The answer is then each service's own availability and their weighted
    mean, and `sla` is the target of those with none of their own. `hubs=()` ignores the roles.

    In the `survivors` model only nodes fail, and the system is up when at least two survive and all survivors
    are connected.

    The problem is #P-hard. Exact evaluation takes time exponential in the width of the network, not its size
    (the frontier method of Sekine, Imai and Tani); past a cap the answer is a labelled estimate.

    >>> import networkx as nx
    >>> from netwright import Network, solve
    >>> triangle = Network.from_networkx(nx.cycle_graph(3)).with_probabilities(link_up=0.9)
    >>> round(solve(Reliability(triangle)).reliability, 6)
    0.972
    """

    network: Network
    _: KW_ONLY
    terminals: Sequence[str] | None = None
    max_hops: int | None = None
    model: str = "terminals"
    diagnose: bool = False
    hubs: Sequence[str] | None = None
    demands: Sequence[Demand] | None = None
    sla: float | None = None

    def __post_init__(self) -> None:
        if valid.choice(self.model, "The model", MODELS) == "survivors":
            self._check_survivors()
            return
        settle_who(self)
        settle_sla(self)
        if self.max_hops is not None:
            valid.settle(self, max_hops=valid.whole(self.max_hops, "The hop limit", 1))
        require_link_probabilities(self.network)

    def _check_survivors(self) -> None:
        self.network.require_nodes()
        if self.terminals is not None or self.max_hops is not None or self.hubs or self.demands or self.sla:
            raise InputError("The model 'survivors' has no terminals, hubs or hop limit; leave them out.")
        valid.settle(self, hubs=(), demands=())
        if all(node.failure is None for node in self.network.nodes):
            raise InputError(
                "In the model 'survivors' the nodes fail, and none has a probability. Add a 'reliability' column "
                "to the node table, or say how often nodes work (--node-up 0.9)."
            )

    @cached_property
    def services(self) -> tuple[Service, ...]:
        return services_of(self, None if self.sla is None else complement(self.sla))

    @cached_property
    def system(self) -> System:
        if self.model == "survivors":
            perfect = tuple(Link(link.id, link.source, link.target) for link in self.network.links)
            return System.of(Network(self.network.nodes, perfect), list(self.network.node_index))
        return System.of(self.network, self.network.terminals(self.terminals), self.max_hops)
