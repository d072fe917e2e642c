"""Applying a network's rules: every value that nobody typed is worked out afresh from those that were."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from netwright.model import geometry
from netwright.model.elements import EMPTY, Frozen, Link, Node, follows_rule
from netwright.model.network import Network
from netwright.quantities import HOURS_PER_YEAR
from netwright.validation import LARGEST_AMOUNT

Derived = tuple[float | None, str]  # a value, and the way it was found

TELLING = 8  # typed probabilities


def tidy(amount: float) -> float:
    return min(LARGEST_AMOUNT, float(round(amount)) if amount >= 100 else float(f"{amount:.3g}"))


def share_down(up_hours: float, down_hours: float) -> float:
    return down_hours / (up_hours + down_hours) if down_hours else 0.0


def _median(values: np.ndarray) -> float | None:
    usable = values[np.isfinite(values) & (values > 0)]
    return float(np.median(usable)) if len(usable) else None


def _spread(values: np.ndarray) -> float:
    logs = np.log(values)
    return float(np.abs(logs - np.median(logs)).mean())


def _typed(links: Sequence[Link], name: str) -> np.ndarray:
    """NaN where the value is missing or follows a rule."""
    return np.array([None if follows_rule(link, name) else getattr(link, name) for link in links], float)


class Derivation:
    """What the rules give each link of one network, whether or not it has a value of its own."""

    def __init__(self, network: Network) -> None:
        self.network, self.rules = network, network.rules
        self._stated = _typed(network.links, "length")

    @cached_property
    def _spans(self) -> np.ndarray:
        return geometry.spans(self.network)

    @cached_property
    def _along_routes(self) -> np.ndarray:
        return geometry.route_lengths(self.network)

    @cached_property
    def route_factor(self) -> float:
        """On a plane it also converts the coordinates, which may be only a sketch, to the lengths' unit."""
        real = np.where(np.isnan(self._stated), self._along_routes, self._stated)
        with np.errstate(all="ignore"):
            return self.rules.route_factor or _median(real / self._spans) or 1.0

    @cached_property
    def _measured(self) -> np.ndarray:
        drawn = np.where(np.isnan(self._along_routes), self._spans * self.route_factor, self._along_routes)
        return np.minimum(np.where(np.isnan(self._stated), drawn, self._stated), LARGEST_AMOUNT)

    @cached_property
    def _shortest(self) -> float:
        positive = self._measured[self._measured > 0]
        return float(positive.min()) if len(positive) else 0.0

    @cached_property
    def lengths(self) -> np.ndarray:
        """NaN where nothing tells. Two sites in one place are taken to be as near as the nearest others."""
        return np.where((self._measured == 0) & np.isnan(self._stated), self._shortest, self._measured)

    def length(self, index: int) -> Derived:
        length = float(self.lengths[index])
        if math.isnan(length):
            return None, "unknown"
        if self.network.links[index].route:
            return round(length, 6), "route"
        return tidy(length), "distance" if self._measured[index] else "shortest"

    @cached_property
    def _costs(self) -> np.ndarray:
        return _typed(self.network.links, "cost")

    @cached_property
    def rate(self) -> float | None:
        """The cost per length; None on a sketch that nothing gives a scale."""
        if self.rules.cost_per_length is not None:
            return self.rules.cost_per_length
        with np.errstate(all="ignore"):
            going = _median((self._costs - (self.rules.fixed_cost or 0)) / self._measured)
        if going:
            return float(f"{going:.3g}")
        to_scale = self.network.geographic or not np.isnan(self._stated).all()
        return 1.0 if to_scale and _median(self._costs) is None else None

    def price(self, length: float) -> float:
        return tidy((self.rules.fixed_cost or 0) + (1.0 if self.rate is None else self.rate) * length)

    @cached_property
    def _typical_cost(self) -> Derived:
        length = _median(self.lengths) if self.rate is not None else None
        cost = _median(self._costs) or (None if length is None else self.price(length))
        return (self.rules.fixed_cost or 1.0, "flat") if cost is None else (cost, "typical")

    def cost(self, index: int) -> Derived:
        if self.rate is None or math.isnan(self.lengths[index]):
            return self._typical_cost
        length, link = float(self.lengths[index]) or self._shortest, self.network.links[index]
        how = "length" if self._measured[index] or not length else "shortest"
        if self.rate != 1 or self.rules.fixed_cost:
            return self.price(length), how
        shown = self.length(index)[0] if follows_rule(link, "length") else None
        return shown or length, how

    @cached_property
    def _like_the_others(self) -> tuple[float | None, float | None]:
        """The median failure probability, and the same per length if that fits the typed values better."""
        links = self.network.links
        own = (
            _by_repairs(e) if e.failure is None or follows_rule(e, "failure") else e.failure for e in links
        )
        failures = np.array(list(own), float)
        rated = np.sort(failures[~np.isnan(failures)])
        # On a sketch, the first few values typed say nothing of the other links.
        telling = len(rated) and (
            2 * len(rated) >= len(links) or any(link.existing for link in links) or len(rated) >= TELLING
        )
        typical = float(rated[len(rated) // 2]) if telling else None
        both = (failures > 0) & (self.lengths > 0)
        per_length = failures[both] / self.lengths[both]
        if not typical or not both.any() or _spread(per_length) >= _spread(failures[both]):
            return typical, None
        return typical, float(np.median(per_length))

    def failure(self, index: int) -> Derived:
        link, rules = self.network.links[index], self.rules
        if (own := _by_repairs(link)) is not None:
            return own, "repairs"
        repair = rules.repair_hours if link.mttr is None else link.mttr
        length = self.length(index)[0] if follows_rule(link, "length") else float(self.lengths[index])
        known = length is not None and not math.isnan(length)
        if rules.cuts is not None and repair is not None and length is not None and known:
            return share_down(HOURS_PER_YEAR, length * rules.cuts * repair / 1000), "cuts"
        if rules.link_failure is not None:
            return rules.link_failure, "default"
        typical, per_length = self._like_the_others if "failure" in link.ruled else (None, None)
        if per_length and length is not None and known:
            return min(1.0, float(f"{per_length * length:.4g}")), "by length"
        return typical, "unknown" if typical is None else "typical"


def _by_repairs(item: Node | Link) -> float | None:
    return None if item.mtbf is None or item.mttr is None else share_down(item.mtbf, item.mttr)


def _with(item: Any, ruled: dict[str, float | None]) -> Any:
    if ruled == item.ruled and all(getattr(item, name) == value for name, value in ruled.items()):
        return item
    return replace(item, **ruled, ruled=Frozen(ruled) or EMPTY)


def _link(link: Link, index: int, derivation: Derivation) -> Link:
    ruled = {name: getattr(derivation, name)(index)[0] for name in link.ruled if follows_rule(link, name)}
    rules = derivation.rules
    unrated = link.failure is None and "failure" not in ruled
    if unrated and not (link.mtbf is rules.cuts is rules.link_failure is None):
        failure, how = derivation.failure(index)
        ruled |= {"failure": failure} if how in ("repairs", "cuts", "default") else {}
    return _with(link, ruled)


def _node(node: Node, default: float | None) -> Node:
    if node.failure is not None and not follows_rule(node, "failure"):
        return _with(node, {})
    own = _by_repairs(node)
    failure = default if own is None else own
    if failure is None:
        return replace(node, failure=None, ruled=EMPTY) if node.ruled else node
    return _with(node, {"failure": failure})


def applied(network: Network) -> Network:
    """The network with its derived values brought up to date; the same object if they were."""
    derivation, rules = Derivation(network), network.rules
    links = tuple(_link(link, index, derivation) for index, link in enumerate(network.links))
    nodes = tuple(_node(node, rules.node_failure) for node in network.nodes)
    typed = {name: q for name, q in network.risk_groups.items() if network.ruled_groups.get(name) != q}
    blank = [name for name in network.group_links if name not in typed]
    ruled = {} if rules.group_failure is None else dict.fromkeys(blank, rules.group_failure)
    same = all(new is old for new, old in zip((*nodes, *links), (*network.nodes, *network.links)))
    if same and ruled == network.ruled_groups and typed | ruled == network.risk_groups:
        return network
    return replace(network, nodes=nodes, links=links, risk_groups=typed | ruled, ruled_groups=ruled)
