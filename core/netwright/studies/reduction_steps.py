"""Series-parallel reduction one step at a time, for all-terminal reliability (Satyanarayana and Wood)."""

from dataclasses import replace
from typing import NamedTuple

from netwright.errors import InputError
from netwright.model import editing
from netwright.model.elements import Link
from netwright.model.network import Network
from netwright.reliability.system import require_link_probabilities

MOST_LINKS = 400


class Step(NamedTuple):
    """The reliability of `before` is `factor` times that of `after`. `formula` is LaTeX, with the numbers in."""

    before: Network
    after: Network
    links: tuple[str, ...]
    sentence: str
    formula: str
    factor: float


def _works(link: Link) -> float:
    return 1 - (link.failure or 0.0)


def _parallel(network: Network, one: Link, other: Link) -> Step:
    failure = (one.failure or 0.0) * (other.failure or 0.0)
    after = editing.update(editing.remove(network, links=[other.id]), "links", {one.id: {"failure": failure}})
    numbers = rf"1 - (1 - {_works(one):.8g})(1 - {_works(other):.8g}) = {1 - failure:.10g}"
    sentence = (
        f"Two links {network.link_name(one.id)} are in parallel: they become one that works if either does."
    )
    return Step(network, after, (one.id, other.id), sentence, rf"p = 1 - (1 - p_1)(1 - p_2) = {numbers}", 1.0)


def _pendant(network: Network, node: str, link: Link) -> Step:
    sentence = f"{network.node_name(node)} hangs on one link, which simply has to work."
    return Step(
        network,
        editing.remove(network, [node]),
        (link.id,),
        sentence,
        rf"\Omega = p = {_works(link):.10g}",
        _works(link),
    )


def _series(network: Network, node: str, one: Link, other: Link) -> Step:
    factor = 1 - (one.failure or 0.0) * (other.failure or 0.0)
    works = _works(one) * _works(other) / factor if factor else 0.0
    ends = [link.target if link.source == node else link.source for link in (one, other)]
    rest = editing.remove(network, [node])
    after = replace(rest, links=(*rest.links, Link(one.id, *ends, failure=max(0.0, 1 - works))))
    formula = rf"\Omega = 1 - (1 - p_1)(1 - p_2) = {factor:.10g}, \qquad "
    both = rf"{_works(one):.8g} \cdot {_works(other):.8g}"
    formula += rf"p = \frac{{p_1 p_2}}{{\Omega}} = \frac{{{both}}}{{\Omega}} = {works:.8g}"
    sentence = (
        f"{network.node_name(node)} has two links in series: one must work, and given that, they act as one."
    )
    return Step(network, after, (one.id, other.id), sentence, formula, factor)


def _next_step(network: Network) -> Step | None:
    seen: dict[frozenset[str], Link] = {}
    around: dict[str, list[Link]] = {id: [] for id in network.node_index}
    for link in network.links:
        if (twin := seen.setdefault(frozenset((link.source, link.target)), link)) is not link:
            return _parallel(network, twin, link)
        around[link.source].append(link)
        around[link.target].append(link)
    node = min((id for id in around if around[id]), key=lambda id: len(around[id]), default=None)
    if node is None or len(around[node]) > 2:
        return None
    return (
        _pendant(network, node, *around[node])
        if len(around[node]) == 1
        else _series(network, node, *around[node])
    )


def reduction_steps(network: Network) -> list[Step]:
    """Every step until none applies. Nodes are taken as perfect, and links as independent."""
    network.require_nodes()
    if network.directed:
        raise InputError("These reductions need two-way links; switch off 'Links are one-way'.")
    if len(network.links) > MOST_LINKS:
        raise InputError(f"Stepping through takes up to {MOST_LINKS} links; try the sample 'Island cables'.")
    require_link_probabilities(network)
    steps = []
    while step := _next_step(network):
        steps.append(step)
        network = step.after
    return steps
