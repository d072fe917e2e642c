"""The immutable network that every problem is posed on."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from netwright import validation as valid
from netwright.errors import InputError
from netwright.quantities import complement, counted, listed, suggestion

if TYPE_CHECKING:
    import networkx as nx

ROLES = ("terminal", "optional")


def _check_id(value: object, what: str) -> None:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{what} is {value!r}; ids are text and cannot be blank.")


@dataclass(frozen=True, slots=True)
class Node:
    """A site. `failure` is the probability that it is down; None means that none was given."""

    id: str
    label: str = field(default="", kw_only=True)
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)
    failure: float | None = field(default=None, kw_only=True)
    role: str = field(default="terminal", kw_only=True)
    cost: float = field(default=0.0, kw_only=True)
    weight: float = field(default=1.0, kw_only=True)
    attack: float = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        _check_id(self.id, "A node's id")
        if self._is_bare():
            return
        of = f"of node '{self.id}'"
        if not isinstance(self.label, str):
            raise InputError(f"The label {of} is {self.label!r}; labels are text.")
        valid.choice(self.role, f"The role {of}", ROLES)
        if (self.x is None) != (self.y is None):
            raise InputError(f"Node '{self.id}' has only one coordinate; give both or neither.")
        if self.x is not None:
            valid.settle(self, x=valid.finite(self.x, f"The x {of}"), y=valid.finite(self.y, f"The y {of}"))
        if self.failure is not None:
            valid.settle(self, failure=valid.probability(self.failure, f"The failure probability {of}"))
        for name in ("cost", "weight", "attack"):
            object.__setattr__(self, name, valid.amount(getattr(self, name), f"The {name} {of}"))

    def _is_bare(self) -> bool:
        return (
            self.x is self.y is self.failure is None
            and type(self.cost) is type(self.weight) is type(self.attack) is float
            and (self.label, self.role, self.cost, self.weight, self.attack) == ("", "terminal", 0, 1, 1)
        )

    @property
    def name(self) -> str:
        return self.label or self.id


@dataclass(frozen=True, slots=True)
class Link:
    """A link, built already (`existing`) or on offer. `failure` is the probability that it is down."""

    id: str
    source: str
    target: str
    cost: float = field(default=1.0, kw_only=True)
    failure: float | None = field(default=None, kw_only=True)
    length: float | None = field(default=None, kw_only=True)
    existing: bool = field(default=False, kw_only=True)
    access_cost: float | None = field(default=None, kw_only=True)
    risk_groups: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if self._is_plainly_valid():
            return
        _check_id(self.id, "A link's id")
        of = f"of link '{self.id}'"
        _check_id(self.source, f"The source {of}")
        _check_id(self.target, f"The target {of}")
        if self.source == self.target:
            raise InputError(f"Link '{self.id}' joins '{self.source}' to itself; give two different nodes.")
        if self.existing not in (True, False):
            raise InputError(f"'existing' {of} is {self.existing!r}; give true or false.")
        valid.settle(self, cost=valid.amount(self.cost, f"The cost {of}"), existing=bool(self.existing))
        if self.failure is not None:
            valid.settle(self, failure=valid.probability(self.failure, f"The failure probability {of}"))
        if self.length is not None:
            valid.settle(self, length=valid.amount(self.length, f"The length {of}"))
        if self.access_cost is not None:
            valid.settle(self, access_cost=valid.amount(self.access_cost, f"The access cost {of}"))
        if self.risk_groups != ():
            names = (self.risk_groups,) if isinstance(self.risk_groups, str) else self.risk_groups
            for name in names:
                if not isinstance(name, str) or not name.strip() or ";" in name or "|" in name:
                    raise InputError(f"A risk group {of} is {name!r}; give it a name with no ; or |.")
            valid.settle(self, risk_groups=tuple(dict.fromkeys(names)))

    def _is_plainly_valid(self) -> bool:
        """The usual case, without the cost of preparing error messages; files hold up to half a million links."""
        failure, length = self.failure, self.length
        return bool(
            type(self.id) is type(self.source) is type(self.target) is str
            and self.id.strip()
            and self.source.strip()
            and self.target.strip()
            and self.source != self.target
            and type(self.cost) is float
            and 0 <= self.cost <= valid.LARGEST_AMOUNT
            and (failure is None or (type(failure) is float and 0 <= failure <= 1))
            and (length is None or (type(length) is float and 0 <= length <= valid.LARGEST_AMOUNT))
            and type(self.existing) is bool
            and self.access_cost is None
            and self.risk_groups == ()
        )

    @property
    def price(self) -> float:
        """What a design pays for this link: nothing if it exists already."""
        return 0.0 if self.existing else self.cost


@dataclass(frozen=True, slots=True)
class Demand:
    """A pair of nodes that needs routes. Numbers left as None come from the question."""

    source: str
    target: str
    paths: int | None = field(default=None, kw_only=True)
    max_hops: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        _check_id(self.source, "A demand's source")
        _check_id(self.target, "A demand's target")
        of = f"between '{self.source}' and '{self.target}'"
        if self.source == self.target:
            raise InputError(f"A demand asks for routes {of}; give two different nodes.")
        for name, what in (("paths", "number of routes"), ("max_hops", "hop limit")):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, valid.whole(value, f"The {what} {of}", 1))


def record(item: Any) -> dict[str, Any]:
    """A node's or link's fields, without those left at their defaults."""
    return {f.name: value for f in fields(item) if (value := getattr(item, f.name)) != f.default}


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes and links; parallel links are allowed. When `geographic`, x is longitude and y latitude.

    `risk_groups` gives each group that links name its probability of failing, which takes all its links down.
    `notes` lists the assumptions made in reading the network; they travel into every result.

    >>> pair = Network([Node("a"), Node("b")], [Link("1", "a", "b", failure=0.01)])
    >>> pair.link_name("1")
    'a – b'
    """

    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    directed: bool = field(default=False, kw_only=True)
    geographic: bool = field(default=False, kw_only=True)
    risk_groups: Mapping[str, float] = field(default_factory=dict, kw_only=True, hash=False)
    demands: tuple[Demand, ...] = field(default=(), kw_only=True)
    name: str = field(default="", kw_only=True, compare=False)
    notes: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    def __post_init__(self) -> None:
        valid.settle(self, nodes=tuple(self.nodes), links=tuple(self.links), notes=tuple(self.notes))
        named = {name for link in self.links for name in link.risk_groups}
        groups = {
            name: valid.probability(failure, f"The failure probability of risk group '{name}'")
            for name, failure in sorted(self.risk_groups.items())
            if name in named
        }
        valid.settle(self, demands=tuple(self.demands), risk_groups=groups)
        for kind, ids in (("node", [n.id for n in self.nodes]), ("link", [e.id for e in self.links])):
            if repeated := [f"'{id}'" for id, count in Counter(ids).items() if count > 1]:
                raise InputError(f"More than one {kind} has the id {listed(repeated)}; give each its own.")
        joining: tuple[Link | Demand, ...] = (*self.links, *self.demands)
        for item in joining:
            for end in (item.source, item.target):
                if end not in self.node_index:
                    what = f"Link '{item.id}'" if isinstance(item, Link) else "A demand"
                    hint = suggestion(end, self.node_index) or " Add the node first."
                    raise InputError(f"{what} ends at '{end}', which is not a node.{hint}")
        for node in self.nodes if self.geographic else ():
            if abs(node.x or 0) > 360 or abs(node.y or 0) > 90:
                raise InputError(
                    f"Node '{node.id}' is at longitude {node.x:g}, latitude {node.y:g}, which is off the "
                    "globe; check that the two are not swapped."
                )

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {self.size}>"

    @property
    def size(self) -> str:
        return f"{counted(len(self.nodes), 'node')}, {counted(len(self.links), 'link')}"

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {node.id: index for index, node in enumerate(self.nodes)}

    @cached_property
    def link_index(self) -> dict[str, int]:
        return {link.id: index for index, link in enumerate(self.links)}

    @cached_property
    def ends(self) -> np.ndarray:
        """The node indices of each link's source and target, one row a link."""
        index = self.node_index
        return np.array([(index[e.source], index[e.target]) for e in self.links], np.int64).reshape(-1, 2)

    @cached_property
    def pieces(self) -> list[int]:
        """The node count of each connected piece, largest first; direction is ignored."""
        leader = list(range(len(self.nodes)))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        for one, other in self.ends.tolist():
            leader[find(one)] = find(other)
        return sorted(Counter(map(find, range(len(leader)))).values(), reverse=True)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that an answer can depend on; moving or renaming a node leaves it alone."""
        nodes = [(n.id, n.failure, n.role, n.cost, n.weight, n.attack) for n in self.nodes]
        links = [(e.id, e.source, e.target, e.cost, e.failure, e.existing, e.access_cost) for e in self.links]
        risks = [link.risk_groups for link in self.links], self.risk_groups
        return hashlib.sha256(repr((nodes, links, risks, self.directed)).encode()).hexdigest()[:24]

    @cached_property
    def _labelled(self) -> dict[str, list[str]]:
        ids: dict[str, list[str]] = {}
        for node in self.nodes:
            ids.setdefault(node.name, []).append(node.id)
        return ids

    def node(self, id: str) -> Node:
        return self.nodes[self.node_index[id]]

    def link(self, id: str) -> Link:
        return self.links[self.link_index[id]]

    def node_name(self, id: str) -> str:
        """The node's label, with its id where the label alone is ambiguous."""
        name = self.node(id).name
        return name if len(self._labelled[name]) == 1 else f"{name} ({id})"

    def link_name(self, id: str) -> str:
        link = self.link(id)
        return f"{self.node_name(link.source)} {'→' if self.directed else '–'} {self.node_name(link.target)}"

    def find(self, name: object, what: str = "node") -> str:
        """The id of the node that has this id, or that alone has this label."""
        text = str(name)
        if text in self.node_index:
            return text
        ids = self._labelled.get(text, [])
        if len(ids) == 1:
            return ids[0]
        if ids:
            raise InputError(f"{len(ids)} nodes are labelled '{text}'; name the {what} by id: {listed(ids)}.")
        hint = suggestion(text, [*self.node_index, *self._labelled])
        known = f" Its nodes are {listed([n.name for n in self.nodes])}." if self.nodes else ""
        raise InputError(f"The {what} '{text}' is not in the network.{hint or known}")

    def find_all(self, names: Iterable[object], what: str = "node") -> tuple[str, ...]:
        if isinstance(names, str):
            raise InputError(f"The {what}s are the single text '{names}'; give a list of names.")
        return tuple(dict.fromkeys(self.find(name, what) for name in names))

    def require_nodes(self) -> None:
        if not self.nodes:
            raise InputError("The network is empty; open or draw one first.")

    def terminals(self, names: Iterable[object] | None = None) -> tuple[str, ...]:
        """The ids of the named nodes or, with no names, of the nodes whose role is `terminal`."""
        self.require_nodes()
        if names is None:
            ids = tuple(node.id for node in self.nodes if node.role == "terminal")
        else:
            ids = self.find_all(names, "terminal")
        if not ids:
            raise InputError("There are no terminals; choose the nodes that must stay connected.")
        return ids

    def with_probabilities(self, *, link_up: float | None = None, node_up: float | None = None) -> Network:
        """Give links and nodes that have no probability of their own this probability of working."""
        changes: dict[str, Any] = {}
        notes = list(self.notes)
        for kind, items, works in (("link", self.links, link_up), ("node", self.nodes, node_up)):
            if works is None:
                continue
            failure = complement(valid.probability(works, f"The probability that a {kind} works"))
            if blank := sum(item.failure is None for item in items):
                changes[kind + "s"] = [replace(i, failure=failure) if i.failure is None else i for i in items]
                notes.append(f"Probability of working set to {works} for {counted(blank, kind)} with none.")
        return replace(self, **changes, notes=tuple(notes)) if changes else self

    @cached_property
    def present(self) -> Network:
        """What is there today: the existing links, or all links if none is marked so."""
        built = [link.id for link in self.links if link.existing]
        return self.with_links(built) if 0 < len(built) < len(self.links) else self

    def with_links(self, ids: Iterable[str]) -> Network:
        """The same nodes with only these links."""
        kept = set(ids)
        return replace(self, links=tuple(link for link in self.links if link.id in kept))

    def to_networkx(self) -> nx.MultiGraph:
        """A multigraph keyed by link id, whose attributes are the fields of `Node` and `Link`."""
        import networkx as nx

        graph = (nx.MultiDiGraph if self.directed else nx.MultiGraph)(
            name=self.name, geographic=self.geographic, risk_groups=dict(self.risk_groups)
        )
        for node in map(record, self.nodes):
            graph.add_node(node.pop("id"), **node)
        for link in self.links:
            values = {**record(link), "cost": link.cost}
            graph.add_edge(values.pop("source"), values.pop("target"), key=link.id, **values)
        return graph

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Network:
        """Take attributes named like the fields of `Node` and `Link`, plus `reliability` and `weight`."""

        def known(kind: type, data: dict[str, Any]) -> dict[str, Any]:
            values = {f.name: data[f.name] for f in fields(kind) if f.kw_only and f.name in data}
            if "reliability" in data and "failure" not in data:
                values["failure"] = complement(valid.probability(data["reliability"], "A reliability"))
            return values

        edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
        loops = graph.number_of_edges() - len(edges)
        links = []
        for row, (source, target, data) in enumerate(edges, start=1):
            values = {"cost": data.get("weight", data.get("length", 1.0)), **known(Link, data)}
            links.append(Link(str(data.get("id", row)), str(source), str(target), **values))
        return cls(
            tuple(Node(str(id), **known(Node, data)) for id, data in graph.nodes(data=True)),
            tuple(links),
            directed=graph.is_directed(),
            geographic=bool(graph.graph.get("geographic", False)),
            risk_groups=graph.graph.get("risk_groups", {}),
            name=str(graph.name),
            notes=(f"Dropped {counted(loops, 'self-loop')}.",) if loops else (),
        )
