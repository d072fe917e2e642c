"""Which nodes a table's links join."""

import re
from collections import Counter

from netwright.formats.assembling.cells import Cells
from netwright.formats.parsing import limits
from netwright.model.elements import Node
from netwright.quantities import folded, listed, suggestion

_PUNCTUATION = re.compile(r"(?<!\d)[\W_]+(?!\d)|(?<=[^\W\d])[\W_]+|[\W_]+(?!\d)")  # but 1.10 is not 11.0


def resolve_ends(cells: Cells, nodes: dict[str, Node]) -> tuple[list[str], list[str]]:
    """Each link's ends as node ids. Without a node table, links introduce their nodes."""
    ends = {field: cells.names(field, required=True) for field in ("source", "target")}
    mentioned = dict.fromkeys(name for pair in zip(*ends.values()) for name in pair)
    limits.check_counts(cells.table.place, nodes=len(mentioned))
    unknown = [name for name in mentioned if name not in nodes]
    if nodes and not cells.table.typed:
        _note_lookalikes([*nodes, *unknown], cells.notes)
    if not unknown:
        return ends["source"], ends["target"]
    if not nodes:
        nodes.update((name, Node(name)) for name in unknown)
        _note_lookalikes(unknown, cells.notes)
        return ends["source"], ends["target"]
    label_counts = Counter(node.label for node in nodes.values())
    by_label = {node.label: node.id for node in nodes.values() if label_counts[node.label] == 1}
    unlisted = [name for name in unknown if name not in by_label]
    # A table that lists only some nodes is fine; a name that nearly matches an unused one is a typing slip.
    unused = [
        n
        for node in nodes.values()
        if node.id not in mentioned and node.label not in mentioned
        for n in (node.id, node.label)
    ]
    for name in unlisted[:20]:
        hint = suggestion(name, [*nodes, *by_label] if cells.table.typed else unused)
        if not hint and (twin := next((id for id in nodes if folded(id) == folded(name)), None)):
            hint = f" Did you mean '{twin}'?"
        if hint or cells.table.typed or label_counts[name] or len(unlisted) == len(mentioned):
            field = "source" if name in ends["source"] else "target"
            fault = (
                "is the label of several nodes; use an id."
                if label_counts[name]
                else "is not among the nodes."
            )
            remedy = " Add it, or correct it."
            if len(unlisted) == len(mentioned):
                remedy = " Nor is any other link's end; check which column gives the nodes' id."
            raise cells.fault(ends[field].index(name), field, f"'{name}' {fault}{hint or remedy}")
    if unlisted:
        nodes.update((name, Node(name)) for name in unlisted)
        cells.notes.append(f"Added as terminals, though not in the node table: {listed(unlisted)}.")
    sources, targets = ([name if name in nodes else by_label[name] for name in ends[field]] for field in ends)
    return sources, targets


def _note_lookalikes(names: list[str], notes: list[str]) -> None:
    first: dict[str, str] = {}
    keys = (_PUNCTUATION.sub("", folded(name)) or name for name in names)
    if pairs := [
        f"'{first[key]}' / '{name}'" for name, key in zip(names, keys) if first.setdefault(key, name) != name
    ]:
        notes.append(
            f"Names that differ only in case, accents or punctuation were kept as separate nodes: {listed(pairs, 3)}."
        )
