"""How services fare, in a planner's words."""

from typing import Any

from netwright import quantities as say
from netwright.model.network import Network

MINUTES_PER_YEAR = say.HOURS_PER_YEAR * 60
_COUNTED = ("customers", "subscribers", "users", "homes", "households")


def noun(rows: list[dict[str, Any]]) -> str:
    return "site" if "site" in rows[0] else "pair"


def service_name(network: Network, row: dict[str, Any]) -> str:
    if "site" in row:
        return network.node_name(row["site"])
    return f"{network.node_name(row['source'])} {'→' if network.directed else '–'} {network.node_name(row['target'])}"


def weight_noun(network: Network, rows: list[dict[str, Any]]) -> str:
    """What one unit of weight is, in the singular; blank if it has no name."""
    name = network.weight_name.strip().lower() if "site" in rows[0] else ""
    if name in _COUNTED or name == "population":
        return "person" if name == "population" else name[:-1]
    return noun(rows) if all(row["weight"] == 1 for row in rows) else ""


def loss_unit(network: Network, rows: list[dict[str, Any]]) -> str:
    unit = weight_noun(network, rows)
    return f"{unit}-minutes" if unit else "weighted minutes"


def minutes(weight_down: float) -> str:
    """Weight times minutes a year, to three digits."""
    return say.three_digits(weight_down * MINUTES_PER_YEAR)


def misses_clause(rows: list[dict[str, Any]], key: str = "misses") -> str:
    """'8 of 43 sites miss 99.99%', or nothing if none has a target."""
    held = [row for row in rows if "max_failure" in row]
    if not held:
        return ""
    targets, missed = {row["max_failure"] for row in held}, sum(row[key] for row in held)
    one = (missed or len(held)) == 1
    target = say.availability(min(targets)) if len(targets) == 1 else "its target" if one else "their targets"
    if not missed:
        return (
            f"The one {noun(rows)} meets {target}"
            if one
            else f"All {len(held):,} {noun(rows)}s meet {target}"
        )
    return f"{missed:,} of {say.counted(len(held), noun(rows))} {'misses' if one else 'miss'} {target}"


def unserved_sentence(network: Network, rows: list[dict[str, Any]]) -> str:
    names = [service_name(network, row) for row in rows if row["unreliability"] >= 1 - 1e-12]
    lacks = "no way to a hub" if "site" in rows[0] else "no route"
    return f"{say.listed(names, 3)} {'has' if len(names) == 1 else 'have'} {lacks}: always down. " * bool(
        names
    )
