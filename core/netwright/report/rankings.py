"""The what-if rankings as tables."""

from collections.abc import Sequence
from typing import Any

from netwright import quantities as say
from netwright.problems.reliability.problem import Reliability
from netwright.report.view import Table
from netwright.studies.rankings import Exposed, Failure, Upgrade


def _weight_column(
    problem: Reliability, weights: list[float], suffix: str = ""
) -> dict[str, tuple[Any, list[float]]]:
    network = problem.network
    weighed = any(item.weight != 1 for item in problem.demands or network.nodes)
    return (
        {f"{(not problem.demands and network.weight_name) or 'Weight'}{suffix}": (say.number, weights)}
        if weighed
        else {}
    )


def failure_table(problem: Reliability, rows: Sequence[Failure]) -> Table:
    then = "Mean unavailability, then" if problem.services else "Chance of a split, then"
    columns: dict[str, tuple[Any, list[Any]]] = {
        "Down": (str, [row.name for row in rows]),
        **_weight_column(problem, [row.weight for row in rows], " lost"),
        f"{'Pairs' if problem.demands else 'Sites'} lost": (say.number, [row.lost for row in rows]),
        "Probability of this failure": (say.chance, [row.probability for row in rows]),
        then: (say.chance, [row.unreliability for row in rows]),
        "Kind": (str, [row.kind for row in rows]),
    }
    return Table.of_columns("Failures", columns)


def exposed_table(problem: Reliability, rows: Sequence[Exposed]) -> Table:
    columns: dict[str, tuple[Any, list[Any]]] = {
        "Pair" if problem.demands else "Site": (str, [row.name for row in rows]),
        **_weight_column(problem, [row.weight for row in rows]),
        "Chance of such a fault": (say.chance, [row.probability for row in rows]),
        "Goes down with any of": (str, [say.listed(row.faults, 6) for row in rows]),
    }
    return Table.of_columns("One fault from an outage", columns)


def upgrade_table(problem: Reliability, rows: Sequence[Upgrade]) -> Table:
    saves = "Saves a year, on average" if problem.services else "Saves a year"
    columns = {
        "Link": str,
        "Action": str,
        "Cost": say.number,
        saves: say.downtime,
        "Per unit of cost": say.downtime,
    }
    return Table(
        "Best next link", columns, [(*row, row.gain / row.cost if row.cost else None) for row in rows]
    )
