"""The question 'how reliable is this network?'."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from netwright import validation as valid
from netwright.network import Network
from netwright.reliability.system import System, require_link_probabilities


@dataclass(frozen=True)
class Reliability:
    """The probability that all terminals are up and joined by working links and nodes.

    Terminals default to the nodes with that role. With `max_hops`, every pair must be joined by a path of at
    most so many links. In a directed network the first terminal must reach the others. `diagnose` adds the
    reliability curve, each link's importance, the single points of failure and the likeliest cuts.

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
    diagnose: bool = False

    def __post_init__(self) -> None:
        ids = self.network.terminals(self.terminals)
        if self.terminals is not None:
            valid.settle(self, terminals=ids)
        if self.max_hops is not None:
            valid.settle(self, max_hops=valid.whole(self.max_hops, "The hop limit", 1))
        require_link_probabilities(self.network)

    @cached_property
    def system(self) -> System:
        return System.of(self.network, self.network.terminals(self.terminals), self.max_hops)
