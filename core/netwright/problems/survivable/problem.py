"""The question 'what is the cheapest network that survives failures?'."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import NamedTuple

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model.elements import Demand
from netwright.model.network import Network
from netwright.model.services import settle_who

DISJOINT = ("node", "link")
MOST_PAIRS = 20_000
MOST_PATHS = 50
SAMPLED = 4
ANY_HUB = ""  # as the source of a need


class Need(NamedTuple):
    """A demand with nothing left to default. `max_hops` is None where no route could be longer."""

    source: str
    target: str
    paths: int
    max_hops: int | None


@dataclass(frozen=True)
class Survivable:
    """The cheapest links and optional nodes that give each pair `paths` disjoint routes of at most `max_hops`.

    The pairs are all pairs of terminals (on one-way links, the first terminal and each other), or else those in
    `demands`, which may set their own numbers. `demands=None` takes the network's table, if it has one and no
    terminals are named. This is the hop-constrained survivable network design problem (HCSNDP) of chapter 2 of
    Ferreira's thesis; it contains the Steiner tree problem, and so is NP-hard.

    With `hubs` (by default, the nodes with that role), each other terminal needs its routes to the hubs. Routes that
    share no node end at different hubs, if there are as many hubs as routes. With `avoid_shared_risks`, no risk
    group has links on two routes of one pair.

    >>> import networkx as nx
    >>> from netwright import Network, solve
    >>> solve(Survivable(Network.from_networkx(nx.complete_graph(5)), paths=2, max_hops=4)).cost
    5.0
    """

    network: Network
    _: KW_ONLY
    paths: int = 2
    max_hops: int | None = None
    disjoint: str = "node"
    terminals: Sequence[str] | None = None
    demands: Sequence[Demand] | None = None
    hubs: Sequence[str] | None = None
    avoid_shared_risks: bool = False

    def __post_init__(self) -> None:
        network = self.network
        network.require_nodes()
        valid.settle(self, paths=valid.whole(self.paths, "The number of routes", 1, MOST_PATHS))
        if self.max_hops is not None:
            valid.settle(self, max_hops=valid.whole(self.max_hops, "The hop limit", 1))
        valid.choice(self.disjoint, "The kind of disjointness", DISJOINT)
        if self.demands is None and self.terminals is None and not self.hubs:
            valid.settle(self, demands=network.demands)
        settle_who(self, weighed=False)
        if not self.demands and not self.hubs and len(network.terminals(self.terminals)) < 2:
            raise InputError("Routes need at least two terminals; mark or choose more.")
        if not self.connectivity_only and len(self.essential_needs) > MOST_PAIRS:
            remedies = ["list fewer pairs"] if self.demands else ["choose fewer terminals", "name hubs"]
            remedies = remedies[: 1 if self.hubs else 2] + ["drop the hop limit"] * bool(
                self.max_hops and not self.demands
            )
            raise InputError(
                f"That asks for routes between more than {MOST_PAIRS:,} pairs, the limit; {', or '.join(remedies)}."
            )

    @cached_property
    def diverse(self) -> bool:
        """Whether any risk group restricts the routes."""
        several = any((d.paths or self.paths) > 1 for d in self.demands) if self.demands else self.paths > 1
        shared = any(len(ids) > 1 for ids in self.network.group_links.values())
        return bool(self.avoid_shared_risks) and several and shared

    @property
    def connectivity_only(self) -> bool:
        """Whether all that is asked is the same number of routes for everyone, however long."""
        return not self.demands and not self.diverse and self._need("", "").max_hops is None

    def _need(self, source: str, target: str, paths: int | None = None, hops: int | None = None) -> Need:
        hops = hops or self.max_hops
        binding = hops is not None and hops < len(self.network.nodes) - 1
        return Need(
            source,
            target,
            valid.whole(paths or self.paths, "The number of routes", 1, MOST_PATHS),
            hops if binding else None,
        )

    @cached_property
    def served(self) -> tuple[str, ...]:
        """The nodes that routes start or end at."""
        if self.hubs:
            return tuple(dict.fromkeys([*self.hubs, *self.network.terminals(self.terminals)]))
        ends = (end for demand in self.demands or () for end in (demand.source, demand.target))
        return tuple(dict.fromkeys(ends)) or self.network.terminals(self.terminals)

    @cached_property
    def optional(self) -> frozenset[str]:
        """The nodes that are paid for when a route uses them."""
        if self.terminals is not None:
            return frozenset(self.network.node_index) - {*self.terminals, *(self.hubs or ())}
        return frozenset(node.id for node in self.network.nodes if node.role == "optional") - {
            *(self.hubs or ())
        }

    def needs(self, sources: float = math.inf) -> list[Need]:
        """Every pair's need, or only those of the first so many terminals."""
        if self.hubs:
            common = self._need(ANY_HUB, "")
            return [common._replace(target=id) for id in self.served[len(self.hubs) :]]
        if self.demands:
            return [self._need(d.source, d.target, d.paths, d.max_hops) for d in self.demands]
        ids, common = self.served, self._need("", "")
        firsts = range(int(min(1 if self.network.directed else sources, len(ids))))
        pairs = ((ids[i], target) for i in firsts for target in ids[i + 1 :])
        return [
            Need(*pair, common.paths, common.max_hops) for pair in itertools.islice(pairs, 4 * MOST_PAIRS)
        ]

    @cached_property
    def essential_needs(self) -> list[Need]:
        """Needs that imply all others. With no hop limit, a cut of fewer than k nodes misses one of k terminals."""
        if not self.connectivity_only:
            return self.needs()
        return self.needs(self.paths if self.disjoint == "node" else 1)

    @property
    def pair_count(self) -> int:
        if self.demands or self.hubs or self.network.directed:
            return len(self.demands or ()) or len(self.served) - len(self.anchors)
        return math.comb(len(self.served), 2)

    @property
    def anchors(self) -> tuple[str, ...]:
        """Where everyone else's routes can be counted from."""
        several = self.disjoint == "node" and not self.network.directed
        return tuple(self.hubs or self.served[: self.paths if several else 1])

    @cached_property
    def sample_needs(self) -> list[Need]:
        """Those among the anchors and a few more, for a design too large to list every pair's routes."""
        few = self.served[: len(self.anchors) + SAMPLED]
        return replace(self, terminals=few).needs()

    @property
    def distinct_hubs(self) -> bool:
        """Whether a site's routes must end at different hubs."""
        return self.disjoint == "node" and 1 < self.paths <= len(self.hubs or ())
