"""The node and link tables."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import pandas as pd
from streamlit import column_config as column

from netwright.errors import InputError
from netwright.model import editing
from netwright.model.candidates import free_ids
from netwright.model.network import ROLES, Demand, Link, Network, Node
from ui.editing.grid import Changes, Row, editable
from ui.editing.values import failure_of, works_text
from ui.work.workspace import Workspace

_WORKS = column.TextColumn("Probability of working", help="From 0 to 1, or a percentage such as 99.95%.")
_NUMBERS = {"cost", "length", "access_cost", "x", "y", "weight", "attack", "paths", "max_hops"}


def _frame(rows: list[Row], names: list[str]) -> pd.DataFrame:
    types = {name: float if name in _NUMBERS else bool if name == "existing" else "str" for name in names}
    return pd.DataFrame(rows, columns=names).astype(types)


def _values(kind: type, cells: Row) -> Row:
    """Cells as field values; a cleared cell returns to the field's default."""
    defaults = {f.name: f.default for f in fields(kind) if f.kw_only}
    values: Row = {}
    for name, cell in cells.items():
        cell = cell.strip() if isinstance(cell, str) else cell
        if name == "failure":
            values[name] = failure_of(cell)
        elif name == "risk_groups":
            values[name] = editing.group_names(cell)
        elif name in defaults or name in ("id", "source", "target"):
            values[name] = defaults.get(name, "") if cell in (None, "") else cell
    return values


def _each_row(
    items: tuple[Any, ...], changes: Changes, make: Callable[[Any, Row], Any]
) -> list[tuple[Any, Any]]:
    """(old item or None, new item) for every row that remains and is complete enough to count."""
    gone = set(changes.deleted)
    rows = [(item, changes.edited.get(i)) for i, item in enumerate(items) if i not in gone]
    made = []
    for number, (item, cells) in enumerate([*rows, *((None, cells) for cells in changes.added)], start=1):
        try:
            made.append((item, make(item, cells) if cells else item))
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from None
    return [pair for pair in made if pair[1] is not None]


def apply_node_changes(network: Network, changes: Changes) -> Network:
    typed = {str(cells.get("id")) for cells in (*changes.added, *changes.edited.values())}
    ids = free_ids({*network.node_index, *typed}, len(network.nodes) + 1)

    def make(node: Node | None, cells: Row) -> Node | None:
        values = _values(Node, cells)
        if node is None and not (values.get("id") or values.get("label")):
            return None
        x, y = (values.get(axis, getattr(node, axis, None)) for axis in "xy")
        if x is None or y is None:  # the other coordinate is about to be typed
            values |= {"x": None, "y": None}
        return replace(node, **values) if node else Node(values.pop("id", "") or next(ids), **values)

    rows = _each_row(network.nodes, changes, make)
    kept = editing.remove(network, [network.nodes[index].id for index in changes.deleted])
    renamed = editing.update(
        kept, "nodes", {old.id: {"id": new.id} for old, new in rows if old and old.id != new.id}
    )
    return replace(renamed, nodes=tuple(new for _, new in rows))


def apply_link_changes(network: Network, changes: Changes) -> Network:
    typed = {str(cells.get("id")) for cells in (*changes.added, *changes.edited.values())}
    ids = free_ids({*network.link_index, *typed}, len(network.links) + 1)
    named = {id: id for id in network.node_index} | {network.node_name(id): id for id in network.node_index}

    def make(link: Link | None, cells: Row) -> Link | None:
        values = _values(Link, cells)
        if link is None and not (values.get("source") and values.get("target")):
            return None
        values |= {end: named.get(values[end], values[end]) for end in ("source", "target") if end in values}
        return replace(link, **values) if link else Link(values.pop("id", "") or next(ids), **values)

    links = [new for _, new in _each_row(network.links, changes, make)]
    fresh = dict.fromkeys(end for e in links for end in (e.source, e.target) if end not in network.node_index)
    return replace(network, nodes=(*network.nodes, *map(Node, fresh)), links=tuple(links))


def link_table(space: Workspace) -> None:
    columns = {
        "source": column.TextColumn("From", help="A name that is not a node yet adds that node."),
        "target": column.TextColumn("To"),
        "cost": column.NumberColumn("Cost"),
        "failure": _WORKS,
        "existing": column.CheckboxColumn("Existing"),
        "length": column.NumberColumn("Length"),
        "risk_groups": column.TextColumn(
            "Risk groups", help="Select a link on the canvas to rate its groups."
        ),
        "access_cost": column.NumberColumn("Access cost", help="Its cost as an access link of a backbone."),
        "id": column.TextColumn("Id"),
    }

    def rows(network: Network) -> pd.DataFrame:
        shown = [
            {name: getattr(link, name) for name in columns}
            | {"source": network.node_name(link.source), "target": network.node_name(link.target)}
            | {"failure": works_text(link.failure), "risk_groups": "; ".join(link.risk_groups)}
            for link in network.links
        ]
        return _frame(shown, list(columns))

    editable(space, "links", rows, columns, apply_link_changes)


def node_table(space: Workspace) -> None:
    across, up = ("Longitude", "Latitude") if space.network.geographic else ("X", "Y")
    columns = {
        "id": column.TextColumn("Id"),
        "label": column.TextColumn("Name"),
        "x": column.NumberColumn(across),
        "y": column.NumberColumn(up),
        "role": column.SelectboxColumn("Role", options=ROLES),
        "failure": _WORKS,
        "cost": column.NumberColumn("Site cost"),
        "weight": column.NumberColumn("Weight", help="What is lost when a disaster reaches this node."),
        "attack": column.NumberColumn(
            "Attack", help="How likely a disaster is to start here, relative to others."
        ),
    }

    def rows(network: Network) -> pd.DataFrame:
        shown = [
            {name: getattr(n, name) for name in columns} | {"failure": works_text(n.failure)}
            for n in network.nodes
        ]
        return _frame(shown, list(columns))

    editable(space, "nodes", rows, columns, apply_node_changes)


def apply_demand_changes(network: Network, changes: Changes) -> Network:
    named = {network.node_name(id): id for id in network.node_index}

    def make(demand: Demand | None, cells: Row) -> Demand | None:
        values = _values(Demand, cells)
        if demand is None and not (values.get("source") and values.get("target")):
            return None
        values |= {
            end: named.get(values[end]) or network.find(values[end])
            for end in ("source", "target")
            if end in values
        }
        return replace(demand, **values) if demand else Demand(**values)

    return replace(network, demands=tuple(new for _, new in _each_row(network.demands, changes, make)))


def demand_table(space: Workspace) -> None:
    name, hint = space.network.node_name, "Blank takes the number on the left."
    names = list(map(name, space.network.node_index))
    columns = {
        "source": column.SelectboxColumn("From", options=names),
        "target": column.SelectboxColumn("To", options=names),
        "paths": column.NumberColumn("Separate routes", min_value=1, step=1, help=hint),
        "max_hops": column.NumberColumn("Longest route, in hops", min_value=1, step=1, help=hint),
    }

    def rows(network: Network) -> pd.DataFrame:
        shown = [
            dict(zip(columns, (name(d.source), name(d.target), d.paths, d.max_hops))) for d in network.demands
        ]
        return _frame(shown, list(columns))

    editable(space, "demands", rows, columns, apply_demand_changes, tallest=170)
