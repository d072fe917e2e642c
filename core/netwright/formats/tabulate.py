"""A network as records with the documented column names: what every writer starts from."""

import json
import re
from collections.abc import Collection, Sequence
from typing import Any

from netwright.errors import InputError
from netwright.formats.assembling import risk_groups
from netwright.formats.parsing import safe_json
from netwright.formats.parsing.draft import Source, Table
from netwright.model.network import Network, record

Record = dict[str, Any]
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ORDER = ["id", "source", "target", "label", "longitude", "latitude", "x", "y", "role", "cost", "failure"]


def node_records(network: Network) -> list[Record]:
    names = {"x": "longitude", "y": "latitude"} if network.geographic else {}
    roles = any(node.role != "terminal" for node in network.nodes)
    records = ({**record(node), **({"role": node.role} if roles else {})} for node in network.nodes)
    return [{names.get(key, key): value for key, value in values.items()} for values in records]


def link_records(network: Network, with_direction: bool = False) -> list[Record]:
    records = [{**record(link), "cost": link.cost} for link in network.links]
    for values in records:
        if "risk_groups" in values:
            values["risk_groups"] = risk_groups.as_text(values["risk_groups"], network.risk_groups)
        if with_direction and network.directed:
            values["directed"] = True
    return records


def demand_records(network: Network) -> list[Record]:
    return [record(demand) for demand in network.demands]


def demands_as_text(network: Network) -> str:
    """For formats that have no place for a third table."""
    return json.dumps(demand_records(network))


def demands_from_text(text: str, place: str) -> Table:
    records = safe_json.parse(Source(f"{place}, demands", text.encode()))
    if not isinstance(records, list) or not all(isinstance(values, dict) for values in records):
        raise InputError(f"{place}: its demands are damaged; export the file again.")
    return Table.of_records("demands", place, records)


def as_rows(records: Sequence[Record], at_least: Sequence[str] = ()) -> list[list[Any]]:
    """A header, then a row for each record."""
    keys = dict.fromkeys([*at_least, *(key for values in records for key in values)])
    header = sorted(keys, key=lambda key: _ORDER.index(key) if key in _ORDER else len(_ORDER))
    return [header, *([values.get(key) for key in header] for values in records)]


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def xml_types(records: Sequence[Record], leaving_out: Collection[str]) -> dict[str, str]:
    names = {float: "double", bool: "boolean", str: "string"}
    return {
        key: names[type(value)]
        for values in records
        for key, value in values.items()
        if key not in leaving_out
    }


def xml_safe(value: Any) -> Any:
    if isinstance(value, str) and (found := _NOT_XML.search(value)):
        around = value[max(0, found.start() - 15) : found.end() + 15]
        raise InputError(
            f"This format cannot hold the control character in {around!r}; rename it, or save as JSON."
        )
    return value
