"""What the graph's shape settles: closed forms, vertex covers, and counting bounds."""

import math

import networkx as nx
import numpy as np

from netwright.problems.protect.instance import Instance


def _balanced(instance: Instance, pieces: int) -> float:
    """The loss if the unprotected nodes formed this many components of equal size."""
    size, larger = divmod(instance.count - instance.budget, pieces)
    if instance.largest:
        return size + (larger > 0)
    return instance.loss_of_squares(larger * (size + 1) ** 2 + (pieces - larger) * size**2)


def counting_bound(instance: Instance) -> float:
    """A bound for any network, from how many components and how few links the budget can leave."""
    left = instance.count - instance.budget
    if not instance.uniform:
        exposed = ~instance.forced
        weight, attack = instance.weight[exposed], instance.attack[exposed]
        if (attack > 0).sum() <= instance.spare:
            return 0.0
        alone = np.sort(weight * attack)[:left].sum() / np.sort(attack)[-left:].sum()
        return float(max(alone, weight[attack > 0].min()))
    degrees = instance.degrees
    removed = np.concatenate(
        [degrees[instance.forced], np.sort(degrees[instance.free])[::-1][: instance.spare]]
    )
    pieces = nx.number_connected_components(instance.graph) + int(np.maximum(removed - 1, 0).sum())
    unbroken = max(
        len(instance.pairs) - int(removed.sum()),
        len(nx.maximal_matching(instance.graph)) - instance.budget,
        0,
    )
    by_links = 1 + 2 * unbroken / left
    by_links = math.ceil(by_links - 1e-9) if instance.largest else float(instance.weight[0]) * by_links
    return max(_balanced(instance, min(pieces, left)), by_links)


def closed_form(instance: Instance) -> bool:
    """Cut a path or a cycle into equal pieces, which is best. Returns whether that applied."""
    graph, count = instance.graph, instance.count
    if not (
        instance.uniform and instance.free.all() and instance.degrees.max() <= 2 and nx.is_connected(graph)
    ):
        return False
    order = list(nx.dfs_preorder_nodes(graph, int(np.argmin(instance.degrees))))
    plan, cuts = np.zeros(count, bool), instance.budget
    if len(instance.pairs) == count and cuts:
        plan[order.pop()], cuts = True, cuts - 1
    size, larger = divmod(count - instance.budget, cuts + 1)
    for piece in range(1, cuts + 1):
        plan[order[piece * (size + 1) + min(piece, larger) - 1]] = True
    instance.submit(plan)
    instance.run.raise_bound(_balanced(instance, cuts + 1))
    return True


def vertex_cover(instance: Instance) -> bool:
    """By König's theorem, a bipartite graph falls into single nodes once the budget reaches a maximum matching."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    graph = instance.graph
    if not (instance.uniform and instance.free.all() and nx.is_bipartite(graph)):
        return False
    colours = nx.bipartite.color(graph)
    left = np.array([colours[node] == 0 for node in graph])
    arcs = np.where(left[instance.pairs[:, :1]], instance.pairs, instance.pairs[:, ::-1]).astype(np.int32)
    matrix = csr_array((np.ones(len(arcs)), (arcs[:, 0], arcs[:, 1])), shape=(instance.count,) * 2)
    partner = maximum_bipartite_matching(matrix, perm_type="row")  # of each right node
    if (partner >= 0).sum() > instance.budget:
        return False
    reached = left.copy()
    reached[partner[partner >= 0]] = False
    waiting = np.flatnonzero(reached).tolist()
    while waiting:  # alternating paths from the unmatched left nodes
        for right in graph[waiting.pop()]:
            if not reached[right]:
                reached[right] = reached[partner[right]] = True
                waiting.append(partner[right])
    instance.submit(left != reached)
    instance.run.raise_bound(_balanced(instance, instance.count - instance.budget))
    return True
