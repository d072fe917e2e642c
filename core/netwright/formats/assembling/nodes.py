"""A table of nodes."""

from collections import Counter
from dataclasses import replace
from typing import Any

from netwright.errors import InputError
from netwright.formats.assembling import own_columns, packed
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import chances, targets
from netwright.formats.parsing import limits
from netwright.model.elements import Node
from netwright.model.network import Network
from netwright.quantities import counted, folded, listed
from netwright.validation import LARGEST_AMOUNT

_ROLES = {
    "terminal": "terminal",
    "required": "terminal",
    "hub": "hub",
    "optional": "optional",
    "steiner": "optional",
    "": "",
}


def nodes_of(cells: Cells, geographic: bool, earlier: dict[str, Node]) -> dict[str, Node]:
    """The table's nodes, laid over any that the main file has already described."""
    limits.check_counts(cells.table.place, nodes=len(cells.table))
    across, up = ("longitude", "latitude") if "longitude" in cells and "latitude" in cells else ("x", "y")
    widest, tallest = (360, 90) if geographic else (LARGEST_AMOUNT, LARGEST_AMOUNT)
    xs, ys = cells.numbers(across, -widest, widest), cells.numbers(up, -tallest, tallest)
    optional_numbers = {name: cells.numbers(name) for name in ("cost", "weight", "attack") if name in cells}
    nodes, seen, known = dict(earlier), set(), Network(tuple(earlier.values()))
    roles = (
        roles_of(cells)
        if not earlier or any(name in cells for name in ("role", "terminal", "optional"))
        else [None] * len(xs)
    )
    optional_numbers |= {**chances(cells)._asdict(), "sla": targets(cells)}
    has_coordinates = any(name in cells for name in ("x", "y", "longitude", "latitude"))
    for spare in {"x", "y", "longitude", "latitude"} - {across, up}:
        cells.release(spare)
    if "weight" in cells and (blank := optional_numbers["weight"].count(None)) and weight_name(cells):
        cells.notes.append(
            f"'{cells.header('weight')}' is blank for {counted(blank, 'node')}, and was taken as 1."
        )
    labels = cells.names("label")
    if cells.table.typed and labels.count("None") > 1:  # as the Topology Zoo marks junctions with no name
        labels = ["" if label == "None" else label for label in labels]
    rows = zip(
        cells.names("id", required=True),
        labels,
        xs,
        ys,
        roles,
        own_columns.by_row(cells),
        packed.ruled(cells),
    )
    for index, (id, label, x, y, role, own, ruled) in enumerate(rows):
        if earlier and not cells.table.typed:
            try:
                id = known.find(id)
            except InputError as error:
                raise cells.fault(index, "id", str(error)) from None
        if id in seen:
            raise cells.fault(
                index, "id", f"the node '{id}' is listed twice; keep one, or give each its own id."
            )
        seen.add(id)
        given: dict[str, Any] = {name: column[index] for name, column in optional_numbers.items()}
        given |= {"label": label if label not in ("", id) else None, "role": role, "ruled": ruled or None}
        given["columns"] = {**nodes[id].columns, **own} if id in nodes else own
        given |= {} if x is None or y is None else {"x": x, "y": y}
        given = {name: value for name, value in given.items() if value is not None}
        nodes[id] = replace(nodes[id], **given) if id in nodes else Node(id, **given)
    bearers = Counter(node.name for node in nodes.values())
    unplaced = [n.name if bearers[n.name] == 1 else f"node {n.id}" for n in nodes.values() if n.x is None]
    if unplaced and has_coordinates:
        cells.notes.append(f"No coordinates for {counted(len(unplaced), 'node')}: {listed(unplaced, 4)}.")
    return nodes


def weight_name(cells: Cells) -> str:
    """What the weights count, if the header says: 'Customers', or 'weight (Revenue)'."""
    header = cells.header("weight").strip() if "weight" in cells else ""
    stem, _, inside = header.partition("(")
    return inside.removesuffix(")") if stem.strip().lower() == "weight" else header


def roles_of(cells: Cells) -> list[str]:
    if "role" not in cells and "terminal" in cells:
        return ["terminal" if flag else "optional" for flag in cells.flags("terminal")]
    if "role" not in cells:
        return ["optional" if flag else "terminal" for flag in cells.flags("optional")]
    names = cells.names("role")
    roles = [_ROLES.get(folded(name).strip()) for name in names]
    if None in roles:
        if cells.table.typed:  # other tools use the word for other things
            cells.notes.append(
                "The nodes' 'role' is not 'terminal', 'hub' or 'optional', so all are terminals."
            )
            cells.release("role")
            return ["terminal"] * len(names)
        index = roles.index(None)
        raise cells.fault(
            index, "role", f"'{names[index]}' is not a role; write 'terminal', 'hub' or 'optional'."
        )
    unmarked = "optional" if "terminal" in roles else "terminal"
    if "" in roles and any(roles):
        cells.notes.append(f"Took {counted(roles.count(''), 'node')} with no role as {unmarked}.")
    return [role or unmarked for role in roles]
