"""What looks wrong about a network that has just been read."""

import numpy as np

from netwright.model.elements import Link
from netwright.model.network import Network
from netwright.quantities import counted, listed

FLAG = "Check: "
FEWEST_FOR_A_STAR = 8  # links


def oddities(network: Network) -> list[str]:
    if not network.links:
        return [
            f"{FLAG}there are no links at all. If the file lists links, say which columns are their ends."
        ]
    degrees, found = np.bincount(network.ends.ravel(), minlength=len(network.nodes)), []
    if alone := [network.nodes[node].name for node in np.flatnonzero(degrees == 0)]:
        found.append(
            f"{counted(len(alone), 'node')} {'has' if len(alone) == 1 else 'have'} no link: {listed(alone, 4)}."
        )
    if (pieces := len(network.pieces) - len(alone)) > 1:
        who = "others" if alone else "links"
        found.append(
            f"the {who} form {pieces:,} separate pieces; the largest has {network.pieces[0]:,} nodes."
        )
    if len(network.links) >= FEWEST_FOR_A_STAR and 2 * degrees.max() > len(network.links) + 2:
        name = network.nodes[int(degrees.argmax())].name
        found.append(f"one node, '{name}', holds {degrees.max():,} of the {len(network.links):,} links.")
    if idle := [link.id for link in network.links if link.columns and _is_idle(link)]:
        names = listed([network.link_name(id) for id in idle[:5]] + idle[5:], 4)
        found.append(
            f"links marked as out of service count like any other; delete them if they should not: {names}."
        )
    return [FLAG + text for text in found]


def _is_idle(link: Link) -> bool:
    return str(link.columns.get("in_service", link.columns.get("In service"))).lower() in ("false", "no", "0")
