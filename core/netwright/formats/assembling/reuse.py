"""Putting one of the user's own columns to use, long after the import."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from netwright.formats.assembling import columns, risk_groups
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import chances, in_hours, targets
from netwright.formats.assembling.links import lengths_of
from netwright.formats.assembling.nodes import roles_of
from netwright.formats.parsing.draft import Table
from netwright.model import editing
from netwright.model.elements import follows_rule, record
from netwright.model.network import Network

_CHANCES = ["reliability", "reliability%", "failure", "failure%", "mtbf", "mttr"]
USES = {
    "links": ["cost", "length", *_CHANCES, "risk_groups", "existing", "access_cost"],
    "nodes": ["weight", "label", "role", "sla", "sla%", *_CHANCES, "cost", "attack"],
}


def _values(cells: Cells, field: str) -> list[Any]:
    readers: dict[str, Callable[[], list[Any]]] = {
        "length": lambda: lengths_of(cells, (), surveyed=False),
        "failure": lambda: chances(cells).failure,
        "mtbf": lambda: in_hours(cells, "mtbf"),
        "mttr": lambda: in_hours(cells, "mttr"),
        "sla": lambda: targets(cells),
        "existing": lambda: cells.flags("existing"),
        "label": lambda: cells.names("label"),
        "role": lambda: roles_of(cells),
        "risk_groups": lambda: risk_groups.from_column(cells)[0],
    }
    return readers.get(field, lambda: cells.numbers(field))()


def put_to_use(network: Network, kind: str, header: str, use: str) -> Network:
    """The column fills the field where it has a value. What was typed there becomes an own column in turn."""
    items, field = getattr(network, kind), use.rstrip("%").replace("reliability", "failure")
    ids, keys = [item.id for item in items], ["id"] if kind == "nodes" else ["source", "target"]
    given = [item.columns.get(header) for item in items]
    named = header + columns.OWN_MARK * (header.lower() in keys)
    table = Table(kind, f"The {kind}", [*keys, named], [*[ids] * len(keys), given], ids, unit=kind[:-1])
    values = _values(Cells(table, {named: use}, []), field)
    former = (
        network.weight_name
        if field == "weight" and network.weight_name
        else f"former {field.replace('_', ' ')}"
    )
    changes = {}
    for item, cell, value in zip(items, given, values):
        if cell is not None and value is not None:
            typed = None if follows_rule(item, field) else record(item).get(field)
            kept = "; ".join(typed) if isinstance(typed, tuple) else typed
            changes[item.id] = {
                field: value,
                "columns": {header: None} | ({} if kept is None else {former: kept}),
            }
    named_network = replace(network, weight_name=header) if field == "weight" else network
    return editing.update(named_network, kind, changes)
