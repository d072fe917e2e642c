"""What looks wrong about a network that has just been read."""

import numpy as np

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
    return [FLAG + text for text in found]
