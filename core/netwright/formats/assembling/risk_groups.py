"""The `risk_groups` cell: names separated by semicolons, as in `River duct (fails 0.001); Exchange`."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import failures

_NUMBER = r"(?P<value>-?\d*[.,]?\d+(?:e[+-]?\d{1,3})?)\s*(?P<percent>%?)"
_LABELLED = re.compile(rf"(?P<name>.+?)\s*\((?P<sense>fails|works)\s+{_NUMBER}\)", re.IGNORECASE | re.DOTALL)
_BARE = re.compile(rf"(?P<name>.+?)\s*[:=]\s*(?P<sense>){_NUMBER}", re.IGNORECASE | re.DOTALL)


def as_text(names: Sequence[str], failures: Mapping[str, float]) -> str:
    return "; ".join(f"{name} (fails {failures[name]!r})" if name in failures else name for name in names)


def from_column(cells: Cells) -> tuple[list[tuple[str, ...]], dict[str, float]]:
    """Each link's groups, and the failure probabilities stated among them; once for a group is enough."""
    if "risk_groups" not in cells:
        return [()] * len(cells.table), {}
    memberships, failures = [], dict[str, float]()
    for index, cell in enumerate(cells.names("risk_groups")):
        names = []
        for part in filter(None, map(str.strip, re.split("[;|]", cell))):
            match = _LABELLED.fullmatch(part) or _BARE.fullmatch(part)
            names.append(match["name"] if match else part)
            if not match:
                continue
            value = Decimal(match["value"].replace(",", ".")) / (100 if match["percent"] else 1)
            failure = float(1 - value if match["sense"].lower() == "works" else value)
            if not 0 <= value <= 1:
                raise cells.fault(index, "risk_groups", f"'{part}' needs a probability from 0 to 1.")
            if failures.setdefault(names[-1], failure) != failure:
                raise cells.fault(
                    index, "risk_groups", f"'{part}' differs from an earlier row; state it once."
                )
            if not match["sense"]:
                cells.notes.append(
                    "The number after a risk group's name was read as its probability of failing."
                )
        memberships.append(tuple(names))
    return memberships, failures


def from_table(cells: Cells) -> dict[str, float]:
    rows = zip(cells.names("id", required=True), failures(cells))
    return {name: failure for name, failure in rows if failure is not None}
