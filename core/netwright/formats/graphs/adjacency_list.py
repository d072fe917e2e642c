"""Adjacency lists: `node: neighbours` lines, after an optional node count; or NetworkX's, with no colon."""

from collections import Counter

from netwright.errors import InputError
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Source
from netwright.formats.parsing.lines import declared_count


def _names(text: str) -> list[str]:
    parts = text.replace(";", ",").split(",") if "," in text or ";" in text else text.split()
    return [part.strip() for part in parts if part.strip()]


def read(source: Source) -> Draft:
    place = source.name
    lines = [(n, line.strip()) for n, line in enumerate(source.text.splitlines(), start=1)]
    lines = [(number, line) for number, line in lines if line and line[0] != "#"]
    colons = any(":" in line for _, line in lines[:2])
    promised = None
    if colons and ":" not in lines[0][1]:
        promised = declared_count(lines.pop(0)[1].split(), f"{place}, first line")
        limits.check_counts(place, nodes=promised)
    heads: dict[str, None] = {}
    listed: Counter[tuple[str, str]] = Counter()
    for number, line in lines:
        node, colon, others = (
            line.partition(":") if colons else (line.split()[0], " ", line[len(line.split()[0]) :])
        )
        if not colon or not node.strip():
            raise InputError(f"{place}, line {number}: '{line[:40]}' is not of the form 'node: neighbours'.")
        heads[node.strip()] = None
        listed.update(
            (node.strip(), other)
            for other in (_names(others) if others.strip() not in heads else [others.strip()])
        )
        limits.check_counts(place, len(heads), len(listed) // 2)
    nodes = heads | dict.fromkeys(other for _, other in listed)
    mentioned = Counter(other for _, other in listed)
    if (
        promised is None
        and len(heads) > 1
        and all(count == 1 and name not in heads for name, count in mentioned.items())
    ):
        raise InputError(
            f"{place} does not look like a network: no line names a node of another. Export its links as CSV, with "
            "the columns source and target."
        )
    if promised is not None and promised != len(nodes):
        raise InputError(
            f"{place} declares {promised:,} nodes but lists {len(nodes):,}; it may be cut short."
        )
    links, done = [], set()
    for (node, other), count in listed.items():
        if (other, node) not in done:
            done.add((node, other))
            links += [{"@source": node, "@target": other}] * max(count, listed.get((other, node), 0))
    draft = Draft.of_records(place, [{"@id": node} for node in nodes], links)
    draft.as_arcs = lambda: [{"@source": node, "@target": other} for node, other in listed.elements()]
    return draft
