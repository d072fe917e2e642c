"""The node and link tables."""

from collections.abc import Callable
from dataclasses import fields, replace
from decimal import Decimal
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config as column

from netwright.errors import InputError
from netwright.model import editing
from netwright.model.assumptions import origins
from netwright.model.candidates import free_ids, ruled_link
from netwright.model.deriving import Derivation
from netwright.model.elements import ROLES, Demand, Link, Node, follows_rule
from netwright.model.network import Network
from netwright.quantities import complement
from ui.editing.grid import Changes, Row, editable
from ui.editing.own_columns import column_actions
from ui.editing.values import failure_of, works_text
from ui.work.workspace import Workspace

_WORKS = column.TextColumn("Probability of working", help="From 0 to 1, or a percentage such as 99.95%.")
_NUMBERS = {
    "cost",
    "length",
    "access_cost",
    "x",
    "y",
    "weight",
    "attack",
    "paths",
    "max_hops",
    "mtbf",
    "mttr",
}
_TIMES = {"mtbf": column.NumberColumn("MTBF (h)"), "mttr": column.NumberColumn("Repair (h)")}
_RULED = column.TextColumn(
    "From the rules", disabled=True, help="Type a value to fix it; clear it to hand it back."
)
_TARGET = column.TextColumn("Target", help="Its own promised availability, such as 99.99%.")
_OWN = "own:"


def _frame(rows: list[Row], names: list[str]) -> pd.DataFrame:
    usual = [name for name in names if not name.startswith(_OWN)]
    types = {name: float if name in _NUMBERS else bool if name == "existing" else "str" for name in usual}
    for name in names:
        kinds = {type(row[name]) for row in rows if name not in types and row.get(name) is not None}
        types.setdefault(
            name, "boolean" if kinds == {bool} else float if kinds and kinds <= {int, float} else "str"
        )
    return pd.DataFrame(rows, columns=names).astype(types)


def _own_columns(space: Workspace, kind: str) -> dict[str, Any]:
    """With any that was just added, and has no value yet."""
    headers = dict.fromkeys([*space.network.headers(kind), *st.session_state.get(f"{kind}.new_columns", ())])
    return {_OWN + header: column.Column(header) for header in headers}


def _own_cells(item: Node | Link) -> Row:
    return {_OWN + header: value for header, value in item.columns.items()}


def _target_text(sla: float | None) -> str:
    return "" if sla is None else f"{(Decimal(repr(sla)) * 100).normalize():f}%"


def _values(kind: type, cells: Row) -> Row:
    """Cells as field values; a cleared cell returns to the field's default."""
    defaults = {f.name: f.default for f in fields(kind) if f.kw_only and f.name != "ruled"}
    values: Row = {}
    for name, cell in cells.items():
        cell = cell.strip() if isinstance(cell, str) else cell
        if name.startswith(_OWN):
            values.setdefault("columns", {})[name.removeprefix(_OWN)] = cell
        elif name == "sla":
            failure = failure_of(cell)
            values[name] = None if failure is None else complement(failure)
        elif name == "cost" and kind is Link:
            values[name] = cell
        elif name == "failure":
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
        return editing.changed(node or Node(values.pop("id", "") or next(ids)), values)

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
        link = link or ruled_link(values.pop("id", "") or next(ids), values["source"], values["target"])
        return editing.changed(link, values)

    links = [new for _, new in _each_row(network.links, changes, make)]
    fresh = dict.fromkeys(end for e in links for end in (e.source, e.target) if end not in network.node_index)
    return replace(network, nodes=(*network.nodes, *map(Node, fresh)), links=tuple(links))


def link_table(space: Workspace) -> None:
    currency = space.network.rules.currency
    columns = {
        "source": column.TextColumn("From", help="A name that is not a node yet adds that node."),
        "target": column.TextColumn("To"),
        "cost": column.NumberColumn("Cost" + f" ({currency})" * bool(currency)),
        "failure": _WORKS,
        "existing": column.CheckboxColumn("Existing"),
        "length": column.NumberColumn("Length"),
        "ruled": _RULED,
        "risk_groups": column.TextColumn(
            "Risk groups", help="Separate several with ;. Rate them under Rules."
        ),
        **_own_columns(space, "links"),
        **_TIMES,
        "access_cost": column.NumberColumn("Access cost", help="Its cost as an access link of a backbone."),
        "id": column.TextColumn("Id"),
    }

    def rows(network: Network) -> pd.DataFrame:
        ruled, lengths = origins(network), Derivation(network).lengths.tolist()
        shown = [
            {name: getattr(link, name, None) for name in columns}
            | {
                "ruled": ruled.get(link.id, ""),
                "length": round(length, 3) if link.length is None else link.length,
            }
            | _own_cells(link)
            | {"source": network.node_name(link.source), "target": network.node_name(link.target)}
            | {"failure": works_text(link.failure), "risk_groups": "; ".join(link.risk_groups)}
            for link, length in zip(network.links, lengths)
        ]
        return _frame(shown, list(columns))

    editable(space, "links", rows, columns, apply_link_changes)
    column_actions(space, "links")


def node_table(space: Workspace) -> None:
    across, up = ("Longitude", "Latitude") if space.network.geographic else ("X", "Y")
    columns = {
        "id": column.TextColumn("Id"),
        "label": column.TextColumn("Name"),
        "x": column.NumberColumn(across),
        "y": column.NumberColumn(up),
        "role": column.SelectboxColumn("Role", options=ROLES),
        "weight": column.NumberColumn(
            space.network.weight_name or "Weight", help="What is lost when it is cut off."
        ),
        **_own_columns(space, "nodes"),
        "sla": _TARGET,
        "failure": _WORKS,
        "ruled": _RULED,
        **_TIMES,
        "cost": column.NumberColumn("Site cost"),
        "attack": column.NumberColumn(
            "Attack", help="How likely a disaster is to start here, relative to others."
        ),
    }

    def rows(network: Network) -> pd.DataFrame:
        shown = [
            {name: getattr(n, name, None) for name in columns}
            | {"failure": works_text(n.failure), "sla": _target_text(n.sla)}
            | {"ruled": "probability" * follows_rule(n, "failure")}
            | _own_cells(n)
            for n in network.nodes
        ]
        return _frame(shown, list(columns))

    editable(space, "nodes", rows, columns, apply_node_changes)
    column_actions(space, "nodes")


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


def demand_table(space: Workspace, *, routes: bool = True) -> None:
    """The pairs, with what they need of a survivable design or, without `routes`, as services."""
    name, hint = space.network.node_name, "Blank takes the number on the left."
    names = list(map(name, space.network.node_index))
    columns = {
        "source": column.SelectboxColumn("From", options=names),
        "target": column.SelectboxColumn("To", options=names),
    }
    if routes:
        columns["paths"] = column.NumberColumn("Separate routes", min_value=1, step=1, help=hint)
    else:
        columns |= {"weight": column.NumberColumn("Weight", min_value=0), "sla": _TARGET}
    columns["max_hops"] = column.NumberColumn("Longest route, in hops", min_value=1, step=1, help=hint)

    def rows(network: Network) -> pd.DataFrame:
        shown = [
            {field: getattr(d, field) for field in columns}
            | {"source": name(d.source), "target": name(d.target), "sla": _target_text(d.sla)}
            for d in network.demands
        ]
        return _frame(shown, list(columns))

    editable(space, "demands" if routes else "services", rows, columns, apply_demand_changes, tallest=300)
