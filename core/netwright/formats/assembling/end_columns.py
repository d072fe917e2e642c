"""Link tables that also describe their nodes, in columns such as `source_latitude` and `target_latitude`."""

import re
from dataclasses import replace
from typing import Any

from netwright.formats.assembling.cells import as_text
from netwright.formats.assembling.columns import recognise, suggest
from netwright.formats.parsing.draft import Draft, Table

ORDER = "order"  # a node's place in the node list
_SIDES = dict.fromkeys(["source", "from", "start", "origin", "a"], 0)
_SIDES |= dict.fromkeys(["target", "to", "end", "destination", "b"], 1)
_PREFIXED = re.compile(rf"({'|'.join(_SIDES)})[ _.]+(.+)", re.IGNORECASE)


def _pairs(table: Table) -> dict[str, list[int]]:
    """For each node column that both ends have, its two column indices."""
    found: dict[str, dict[int, int]] = {}
    for index, header in enumerate(table.headers):
        match = _PREFIXED.fullmatch(header)
        if match and not recognise("links", header) and (match[2] == ORDER or recognise("nodes", match[2])):
            found.setdefault(match[2].lower(), {})[_SIDES[match[1].lower()]] = index
    return {name: [sides[0], sides[1]] for name, sides in found.items() if len(sides) == 2}


def split_off_nodes(draft: Draft) -> None:
    """Move such columns to a node table. With them, a row that has no target lists a node with no links."""
    table = draft.links
    if (
        table is None
        or not (pairs := _pairs(table))
        or not {"source", "target"} <= set(fields := suggest(table, {}))
    ):
        return
    ends = [table.columns[fields.index(end)] for end in ("source", "target")]
    nodes: dict[str, tuple[int, list[Any]]] = {}
    sides = [
        zip(map(as_text, ends[side]), *(table.columns[pair[side]] for pair in pairs.values()))
        for side in (0, 1)
    ]
    for row, both in enumerate(zip(*sides)):
        for side, (name, *values) in enumerate(both):
            known = nodes.setdefault(name, (table.rows[row], values))[1] if name else values
            for place, (value, pair) in enumerate(zip(values, pairs.values()) if known != values else ()):
                if known[place] in (None, ""):
                    known[place] = value
                elif value not in (None, "", known[place]):
                    problem = (
                        f"'{name}' has {value} here and {known[place]} in an earlier row; make them agree."
                    )
                    raise table.fault(row, table.headers[pair[side]], problem)
    listed = [
        {"id": name, "row": number, **dict(zip(pairs, values))} for name, (number, values) in nodes.items()
    ]
    listed.sort(key=lambda node: (len(as_text(node.get(ORDER))), as_text(node.get(ORDER))))
    headers = ["id", *(name for name in pairs if name != ORDER)]
    columns: list[Any] = [[node[header] for node in listed] for header in headers]
    rows: list[Any] = [node["row"] for node in listed]
    draft.nodes = Table(
        "nodes", table.place, headers, columns, rows, fixed={"id": "id"}, delimiter=table.delimiter
    )
    taken = {index for indices in pairs.values() for index in indices}
    linked = [row for row in range(len(table)) if ORDER not in pairs or as_text(ends[1][row])]
    kept = [index for index in range(len(table.headers)) if index not in taken]
    draft.links = replace(
        table,
        headers=[table.headers[index] for index in kept],
        columns=[[table.columns[index][row] for row in linked] for index in kept],
        rows=[table.rows[row] for row in linked],
    )
    if not linked and "directed" in fields:
        draft.directed = as_text(table.columns[fields.index("directed")][0]).lower() == "true"
