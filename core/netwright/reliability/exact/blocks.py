"""The two-connected blocks that lie between terminals. Each must hold on its own; the rest do not matter."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import networkx as nx


def blocks_between(pairs: Iterable[tuple[int, int]], terminals: set[int]) -> tuple[list[set[int]], set[int]]:
    """The node sets of those blocks, and the nodes where they meet. The terminals must be connected."""
    blocks = dict(enumerate(nx.biconnected_components(nx.Graph(list(pairs)))))
    homes = defaultdict(set)
    for index, block in blocks.items():
        for node in block:
            homes[node].add(index)

    def needed(node: int) -> bool:
        return node in terminals or len(homes[node]) > 1

    anchors = Counter({index: sum(map(needed, block)) for index, block in blocks.items()})
    spare = [index for index in blocks if anchors[index] < 2]
    while spare:
        index = spare.pop()
        for node in blocks.pop(index, ()):
            homes[node].discard(index)
            if len(homes[node]) == 1 and node not in terminals:
                (other,) = homes[node]
                anchors[other] -= 1
                if anchors[other] < 2:
                    spare.append(other)
    return list(blocks.values()), {node for node, indices in homes.items() if len(indices) > 1}
