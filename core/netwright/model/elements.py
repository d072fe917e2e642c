"""Nodes, links and demands."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NoReturn

import numpy as np

from netwright import validation as valid
from netwright.errors import InputError

ROLES = ("terminal", "hub", "optional")
Cell = str | float | bool
Route = tuple[tuple[float, float], ...]


class Frozen(dict[str, Any]):
    """A dictionary that cannot change, so that items can share it."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A network cannot be changed in place; use dataclasses.replace.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


EMPTY = Frozen()


def _check_id(value: object, what: str) -> None:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{what} is {value!r}; ids are text and cannot be blank.")


def _cell(value: Any, what: str) -> Cell:
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, str | int | float) or (isinstance(value, float) and not math.isfinite(value)):
        raise InputError(f"{what} is {value!r:.40}; give text, a number, or true or false.")
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def _settle_shared(item: "Node | Link", of: str) -> None:
    if item.failure is not None:
        valid.settle(item, failure=valid.probability(item.failure, f"The failure probability {of}"))
    for name, what in (("mtbf", "MTBF"), ("mttr", "repair time")):
        if (hours := getattr(item, name)) is not None:
            object.__setattr__(item, name, valid.amount(hours, f"The {what} {of}"))
    if type(item.columns) is not Frozen:
        for header in item.columns:
            _check_id(header, f"The header of a column {of}")
        filled = {h: _cell(v, f"'{h}' {of}") for h, v in item.columns.items() if v is not None and v != ""}
        valid.settle(item, columns=Frozen(filled) or EMPTY)
    if type(item.ruled) is not Frozen:
        valid.settle(item, ruled=Frozen(item.ruled) or EMPTY)


def follows_rule(item: "Node | Link", name: str) -> bool:
    """Whether the field still holds what the rules gave it. Any other value has been typed since."""
    return name in item.ruled and item.ruled[name] == getattr(item, name)


@dataclass(frozen=True, slots=True)
class Node:
    """A site. `failure` is the probability that it is down; None means that none was given.

    `sla` is the availability promised to it, and `mtbf` and `mttr` are in hours. `columns` holds the user's own
    values by header. `ruled` records the values that the network's rules gave it.
    """

    id: str
    label: str = field(default="", kw_only=True)
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)
    failure: float | None = field(default=None, kw_only=True)
    role: str = field(default="terminal", kw_only=True)
    cost: float = field(default=0.0, kw_only=True)
    weight: float = field(default=1.0, kw_only=True)
    attack: float = field(default=1.0, kw_only=True)
    sla: float | None = field(default=None, kw_only=True)
    mtbf: float | None = field(default=None, kw_only=True)
    mttr: float | None = field(default=None, kw_only=True)
    columns: Mapping[str, Cell] = field(default=EMPTY, kw_only=True)
    ruled: Mapping[str, float | None] = field(default=EMPTY, kw_only=True, compare=False, repr=False)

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
        if self.sla is not None:
            valid.settle(self, sla=valid.probability(self.sla, f"The target {of}"))
        for name in ("cost", "weight", "attack"):
            object.__setattr__(self, name, valid.amount(getattr(self, name), f"The {name} {of}"))
        _settle_shared(self, of)

    def _is_bare(self) -> bool:
        return (
            self.x is self.y is self.failure is self.sla is self.mtbf is self.mttr is None
            and self.columns is self.ruled is EMPTY
            and type(self.cost) is type(self.weight) is type(self.attack) is float
            and (self.label, self.role, self.cost, self.weight, self.attack) == ("", "terminal", 0, 1, 1)
        )

    @property
    def name(self) -> str:
        return self.label or self.id


@dataclass(frozen=True, slots=True)
class Link:
    """A link, built already (`existing`) or on offer. `failure` is the probability that it is down.

    `route` holds the points (x, y) that it passes between its ends. The other fields are as for a `Node`.
    """

    id: str
    source: str
    target: str
    cost: float = field(default=1.0, kw_only=True)
    failure: float | None = field(default=None, kw_only=True)
    length: float | None = field(default=None, kw_only=True)
    existing: bool = field(default=False, kw_only=True)
    access_cost: float | None = field(default=None, kw_only=True)
    risk_groups: tuple[str, ...] = field(default=(), kw_only=True)
    mtbf: float | None = field(default=None, kw_only=True)
    mttr: float | None = field(default=None, kw_only=True)
    route: Route = field(default=(), kw_only=True, repr=False)
    columns: Mapping[str, Cell] = field(default=EMPTY, kw_only=True)
    ruled: Mapping[str, float | None] = field(default=EMPTY, kw_only=True, compare=False, repr=False)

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
        if type(self.route) is not _CheckedRoute:
            valid.settle(self, route=_route(self.route, of))
        _settle_shared(self, of)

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
            and 0 < self.cost <= valid.LARGEST_AMOUNT
            and (failure is None or (type(failure) is float and 0 < failure <= 1))
            and (length is None or (type(length) is float and 0 < length <= valid.LARGEST_AMOUNT))
            and type(self.existing) is bool
            and self.access_cost is self.mtbf is self.mttr is None
            and type(self.columns) is type(self.ruled) is Frozen
            and type(self.route) is tuple
            and self.risk_groups == self.route == ()
        )

    @property
    def price(self) -> float:
        """What a design pays for this link: nothing if it exists already."""
        return 0.0 if self.existing else self.cost


class _CheckedRoute(tuple[tuple[float, float], ...]):
    """Routes are long and links are copied often, so each is checked once."""


def _route(points: Any, of: str) -> Route:
    try:
        array = np.array(points, float)
    except (TypeError, ValueError):
        array = np.array([np.nan])
    if not array.size:
        return ()
    if array.shape[1:] != (2,) or not (np.abs(array) <= valid.LARGEST_AMOUNT).all():
        raise InputError(f"The route {of} is not a list of points (x, y); correct it.")
    return _CheckedRoute(map(tuple, array.tolist()))


@dataclass(frozen=True, slots=True)
class Demand:
    """A pair of nodes that needs routes, or a service between them. Numbers left as None come from the question."""

    source: str
    target: str
    paths: int | None = field(default=None, kw_only=True)
    max_hops: int | None = field(default=None, kw_only=True)
    weight: float = field(default=1.0, kw_only=True)
    sla: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        _check_id(self.source, "A demand's source")
        _check_id(self.target, "A demand's target")
        of = f"between '{self.source}' and '{self.target}'"
        if self.source == self.target:
            raise InputError(f"A demand asks for routes {of}; give two different nodes.")
        for name, what in (("paths", "number of routes"), ("max_hops", "hop limit")):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, valid.whole(value, f"The {what} {of}", 1))
        valid.settle(self, weight=valid.amount(self.weight, f"The weight {of}"))
        if self.sla is not None:
            valid.settle(self, sla=valid.probability(self.sla, f"The target {of}"))


def record(item: Any) -> dict[str, Any]:
    """An item's fields, without those left at their defaults. `ruled` lists the names that follow rules."""
    values = {f.name: value for f in fields(item) if (value := getattr(item, f.name)) != f.default}
    if ruled := [name for name in values.pop("ruled", ()) if follows_rule(item, name)]:
        values["ruled"] = sorted(ruled)
    return values


def from_record(kind: Any, values: Mapping[str, Any]) -> Any:
    if "ruled" not in values:
        return kind(**values)
    defaults = {"cost": 1.0, "failure": None, "length": None}
    return kind(**{**values, "ruled": {name: values.get(name, defaults[name]) for name in values["ruled"]}})
