"""Adjacency lists, components and shortest paths."""

import numpy as np

from netwright.solving.compiled import inlined, kernel


@kernel
def adjacency(node_count: int, ends: np.ndarray, directed: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Arrays (first, heads, links): node v's neighbours are heads[first[v]:first[v + 1]], by these links."""
    sides = 1 if directed else 2
    first = np.zeros(node_count + 2, np.int64)
    for link in range(len(ends)):
        for side in range(sides):
            first[ends[link, side] + 2] += 1
    for node in range(node_count):
        first[node + 2] += first[node + 1]
    heads = np.zeros(sides * len(ends), np.int64)
    links = np.zeros(sides * len(ends), np.int64)
    for link in range(len(ends)):
        for side in range(sides):
            place = first[ends[link, side] + 1]
            heads[place] = ends[link, 1 - side]
            links[place] = link
            first[ends[link, side] + 1] += 1
    return first[: node_count + 1], heads, links


@inlined
def find_root(parent: np.ndarray, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def components(node_count: int, ends: np.ndarray, present: np.ndarray) -> np.ndarray:
    """For each node, the lowest node of its component, using the present links in both directions."""
    parent = np.zeros(node_count, np.int64)
    for node in range(node_count):
        parent[node] = node
    for link in range(len(ends)):
        if present[link]:
            one, other = find_root(parent, ends[link, 0]), find_root(parent, ends[link, 1])
            parent[max(one, other)] = min(one, other)
    for node in range(node_count):
        parent[node] = find_root(parent, node)
    return parent


@inlined
def heap_push(keys: np.ndarray, items: np.ndarray, size: int, key: float, item: int) -> int:
    place = size
    while place > 0 and keys[(place - 1) // 2] > key:
        above = (place - 1) // 2
        keys[place], items[place] = keys[above], items[above]
        place = above
    keys[place], items[place] = key, item
    return size + 1


@inlined
def heap_pop(keys: np.ndarray, items: np.ndarray, size: int) -> int:
    """Drop the least entry, which the caller has read from place 0."""
    size -= 1
    key, item = keys[size], items[size]
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[place], items[place] = keys[child], items[child]
        place = child
    keys[place], items[place] = key, item
    return size


@kernel
def shortest_paths(
    first: np.ndarray, heads: np.ndarray, links: np.ndarray, lengths: np.ndarray, sources: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's distance from the nearest source (a mask), and the link it is reached by, or -1."""
    count = len(first) - 1
    distance = np.zeros(count)
    through = np.zeros(count, np.int64)
    keys = np.zeros(len(heads) + count)
    items = np.zeros(len(heads) + count, np.int64)
    size = 0
    for node in range(count):
        through[node] = -1
        if sources[node]:
            items[size] = node
            size += 1
        else:
            distance[node] = np.inf
    while size:
        key, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if key > distance[node]:
            continue
        for place in range(first[node], first[node + 1]):
            further = key + lengths[links[place]]
            if further < distance[heads[place]]:
                distance[heads[place]], through[heads[place]] = further, links[place]
                size = heap_push(keys, items, size, further, heads[place])
    return distance, through


def path_back(ends: np.ndarray, through: np.ndarray, node: int) -> list[int]:
    """The links from `node` back to a source of `shortest_paths`."""
    path = []
    while (link := int(through[node])) >= 0:
        path.append(link)
        node = int(ends[link, 0] + ends[link, 1]) - node
    return path
