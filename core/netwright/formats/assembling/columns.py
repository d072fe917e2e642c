"""The one place that maps column headers to fields."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from netwright import validation as valid
from netwright.errors import InputError
from netwright.formats.assembling.end_names import end_pairs
from netwright.formats.assembling.units import BRACKETED, HOURS, KILOMETRES, per_year, spelled, words_of
from netwright.formats.parsing.draft import Table
from netwright.quantities import listed

IGNORE = "ignore"
KEEP = "keep"  # stays on its node or link as the user's own
OWN_MARK = " (own)"  # what our exports add to an own column whose header would be read as a field
UNCLEAR = "?"  # a probability that could mean works or fails

_CHANCES = {
    "reliability": "reliability availability avail uptime up works pup probup probabilityup upprobability "
    "probabilityworks probabilityofworking successprobability survivalprobability operatingprobability",
    "failure": "failure fails fail failureprobability probabilityoffailure failureprob failprob pfail "
    "probfail probabilityfails unavailability unreliability down pdown outageprobability q",
    UNCLEAR: "probability prob p chance likelihood",
    "mtbf": "mtbf mttf meantimebetweenfailures",
    "mttr": "mttr meantimetorepair repairtime repairhours repairduration outageduration timetorepair "
    "meanrepairtime averagerepairtime avgrepairtime restorationtime hoursperoutage repair",
    "rate": "failurerate outagerate faultrate failuresperyear faultsperyear outagesperyear cutsperyear failuresayear "
    "failurefrequency outagefrequency annualfailurerate",
}
_ENDS = {
    "source": "source from src start origin nodea node1 sitea site1 aend enda a u tail end1 endpoint1 endpointa "
    "fromnode sourcenode startnode fromid sourceid startid fromsite vertex1 von",
    "target": "target to dst dest destination end nodeb node2 siteb site2 bend zend endb nodez b z v head end2 "
    "endpoint2 endpointb tonode targetnode endnode toid targetid endid tosite vertex2 sink nach child",
}
_COUNTS = "customers subscribers users homes households premises customercount load mwload loadmw peakload"
_TARGETS = "sla slatarget availabilitytarget targetavailability"
# Within a field, earlier names outrank later ones.
_NAMES = {
    "links": {
        **_ENDS,
        "id": "id linkid edgeid circuitid link edge uid spanid cableid branchid",
        "cost": "cost price buildcost setupcost totalcost capex costperkm priceperkm costperm costpermile",
        **_CHANCES,
        "length": "length distance dist km fibrelength fiberlength routelength cablelength linelength "
        "spanlength routekm routemiles miles len",
        "weight": "weight",
        "existing": "existing built installed exists isexisting alreadybuilt",
        "access_cost": "accesscost",
        "risk_groups": "riskgroups riskgroup srlg srlgs sharedrisk duct",
        "directed": "directed oneway",
        "unit": "lengthunit lengthunits distanceunit lengthuom lenunit unitoflength unit units uom "
        "unitofmeasure",
        "circuits": "circuits numcircuits numberofcircuits circuitcount numparallel parallel "
        "noofcircuits nrofcircuits ncircuits ckts parallellines parallelcircuits numberoflines",
        "route": "route wkt geometry",
        "ruled": "ruled",
    },
    "nodes": {
        "id": "id nodeid siteid nodecode sitecode node site code vertex busid busi bus busno",
        "label": "label name nodename sitename city title busname",
        "x": "x xcoord xcoordinate easting",
        "y": "y ycoord ycoordinate northing",
        "longitude": "longitude lon lng long",
        "latitude": "latitude lat",
        **_CHANCES,
        "role": "role",
        "terminal": "terminal isterminal required",
        "optional": "optional steiner",
        "cost": "cost price sitecost",
        "weight": f"weight population {_COUNTS}",
        "attack": "attack attacklikelihood attackprobability",
        "sla": _TARGETS,
        "ruled": "ruled",
    },
    "groups": {"id": "name id group riskgroup srlg", **_CHANCES},
    "demands": {
        **_ENDS,
        "paths": "paths routes disjointpaths r",
        "max_hops": "maxhops hops hoplimit maxpathlength l",
        "weight": f"weight traffic {_COUNTS}",
        "sla": _TARGETS,
    },
}
_LOOKUP = {
    kind: {name: (field, rank) for field, names in fields.items() for rank, name in enumerate(names.split())}
    for kind, fields in _NAMES.items()
}
_UNIT_WORDS = {*KILOMETRES, *"eur usd gbp chf pct percent h hr hrs hours days years deg degrees in".split()}  # noqa: SIM905
_FAULTS = re.compile("(annual)?((failure|fault|outage|cut)(s|rate)|lambda|λ)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d\b.*|\d\d?[/.]\d\d?[/.](19|20)\d\d")
_RIVALS = ("reliability", "failure", "sla")
_NUMERAL = re.compile(r"[\d\s.,'’%]+(e[+-]?\d+)?|[-–—]?|n/?a", re.IGNORECASE)


class UnclearColumn(InputError):
    """A column that only the user can interpret. The studio asks; the command line names the option."""

    def __init__(self, doubt: str, remedy: str = "") -> None:
        super().__init__(f"{doubt} {remedy}")
        self.doubt = doubt


def fields_of(kind: str) -> list[str]:
    """What a column of this kind of table can be assigned to."""
    plain = [field for field in _NAMES[kind] if field not in (UNCLEAR, "ruled")]
    return [*plain, *(f"{field}%" for field in _RIVALS if field in plain), KEEP, IGNORE]


def recognise(kind: str, header: str) -> tuple[str, int] | None:
    """The field a header names, and how usual a name that is; units and case do not matter."""
    if header.endswith(OWN_MARK):
        return None
    bare = words_of(BRACKETED.sub(" ", header))
    if bare[:1] in (["mtbf"], ["mttf"], ["mttr"]) and bare[-1] in HOURS:
        bare.pop()
    while len(bare) > 1 and bare[-1] in _UNIT_WORDS:
        bare.pop()
    if per_year(header) and _FAULTS.match("".join(bare)) and "rate" in _NAMES[kind]:
        return "rate", 0
    if (
        words_of(header) in (["r", "h"], ["r", "hours"]) and "mttr" in _NAMES[kind]
    ):  # as power engineers write it
        return "mttr", 1
    for words in (words_of(header), bare, bare[1:] if bare[:1] in (["link"], ["edge"], ["node"]) else []):
        if found := _LOOKUP[kind].get("".join(words)):
            return found
    return None


def _keys(table: Table, header: str) -> tuple[str, str]:
    """A user names a column by its header, or as `nodes.header` where two tables share one."""
    return f"{table.kind}.{header}".strip().casefold(), header.strip().casefold()


def choice_for(table: Table, header: str, chosen: Mapping[str, str]) -> str | None:
    by_key = {key.strip().casefold(): field for key, field in chosen.items()}
    return next(
        (by_key[key] for key in _keys(table, header) if by_key.get(key) in fields_of(table.kind)), None
    )


def _borne_out(found: tuple[str, int], cells: Sequence[Any]) -> bool:
    """Some headers have other meanings too, so the cells must agree: a 'Load' may be 'high', an 'SLA' 'gold'."""
    field, rank = found
    texts = (str(cell).strip() for cell in cells if cell not in (None, ""))
    if field in ("source", "target"):
        return not any(cells) or not all(map(_DATE.fullmatch, texts))
    if field == "existing":
        return not all(re.fullmatch(r"(1[89]|20)\d\d(\.0)?", text) or _DATE.fullmatch(text) for text in texts)
    if field in ("mttr", "length") and rank > 2:
        return any(text[0].isdigit() for text in texts if text)
    if field == "route":
        return all(text.upper().startswith("LINESTRING") for text in texts)
    if field == "unit":
        known = [name in KILOMETRES or name in HOURS for name in map(spelled, texts)]
        return 2 * sum(known) >= len(known)
    if field == "circuits":
        # Ids and counts of customers' circuits run higher.
        numbers = [
            float(text) for text in texts if re.fullmatch(r"\d+(\.\d*)?(e[+-]?\d+)?", text, re.IGNORECASE)
        ]
        return bool(numbers) and all(number < 20 and number.is_integer() for number in numbers)
    if field == "ruled":
        return all("=" in text for text in texts)
    return (
        all(map(_NUMERAL.fullmatch, texts))
        if field in ("sla", "rate") or (field == "weight" and rank > 1)
        else True
    )


def _named_ends(table: Table) -> dict[int, tuple[str, int]]:
    """Two headers that belong together outrank two that each merely have a usual name."""
    pairs = end_pairs(table.headers) if table.kind in ("links", "demands") else []
    named = (pair for pair in pairs if pair.known and not table.headers[pair.source].endswith(OWN_MARK))
    pair = next(named, None)
    if pair is None or (len(table.headers[pair.source]) == 1 and {"source", "target"} <= _usual(table)):
        return {}
    return {pair.source: ("source", -1), pair.target: ("target", -1)}


def _usual(table: Table) -> set[str]:
    return {
        found[0] for header in table.headers if len(header) > 1 and (found := recognise(table.kind, header))
    }


def suggest(table: Table, chosen: Mapping[str, str]) -> list[str]:
    """A field for each column: the user's choice, else the format's, else the header's. May hold UNCLEAR."""
    ranked: list[tuple[str, int]] = []
    ends = _named_ends(table)
    for index, (header, cells) in enumerate(zip(table.headers, table.columns)):
        found = ends.get(index) or recognise(table.kind, header)
        if choice := choice_for(table, header, chosen):
            ranked.append((choice, -3))
        elif header in table.fixed:
            ranked.append((table.fixed[header], -2))
        elif (
            table.kind == "links"
            and header.lower() == "type"
            and {str(c).lower() for c in cells} <= {"directed", "undirected"}
        ):
            ranked.append(("directed", 0))  # as Gephi writes it
        elif (
            found
            and (found[0] in ("source", "target") or any(cell not in (None, "") for cell in cells))
            and not (table.typed and len(header) == 1 and found[0] not in "xy" and index not in ends)
            and _borne_out(found, cells)
        ):
            ranked.append(found)
        else:
            ranked.append((KEEP, 0))
    best: dict[str, int] = {}
    for field, rank in ranked:
        best[field.rstrip("%")] = min(rank, best.get(field.rstrip("%"), rank))
    fields = [field if rank == best[field.rstrip("%")] or field == IGNORE else KEEP for field, rank in ranked]
    if table.kind == "links" and len({h for h, field in zip(table.headers, fields) if field == "id"}) == 1:
        fields = [KEEP if field == "id" and "id" in fields[:i] else field for i, field in enumerate(fields)]
    if table.kind == "nodes" and "id" not in fields and "label" in fields:
        fields[fields.index("label")] = "id"
    return fields


def assign(table: Table, chosen: Mapping[str, str]) -> list[str]:
    """The suggested fields, once nothing about them is in doubt."""
    fields = suggest(table, chosen)
    named = list(zip(table.headers, fields))
    for header, field in named:
        if field == UNCLEAR:
            raise UnclearColumn(
                f"{table.place}: the column '{header}' could be the probability of working or of failure.",
                f"Rename it 'reliability' or 'failure', or pass --column \"{header}=reliability\" or "
                f'--column "{header}=failure".',
            )
        twins = [
            f"'{other}'"
            for other, same in named
            if field not in (IGNORE, KEEP) and same.rstrip("%") == field.rstrip("%")
        ]
        if len(twins) > 1 and field != "length":  # those are compared, cell by cell
            remedy = f'Keep one, or pass --column "{header}=ignore".'
            raise UnclearColumn(f"{table.place}: the columns {listed(twins)} all give the {field}.", remedy)
    for needed in ("id",) if table.kind in ("nodes", "groups") else ("source", "target"):
        if needed not in fields:
            for header, cells in zip(table.headers, table.columns):
                if header.casefold() == needed and all(cell in (None, "") for cell in cells):
                    raise UnclearColumn(f"{table.place}: the column '{header}' is empty.", "Fill it in.")
            if needed != "id" and (pairs := end_pairs(table.headers)):
                source, target = (table.headers[index] for index in pairs[0][:2])
                raise UnclearColumn(
                    f"{table.place}: no columns are named as a link's ends; perhaps '{source}' and '{target}' are.",
                    f'If so, pass --column "{source}=source" --column "{target}=target".',
                )
            raise UnclearColumn(
                f"{table.place} has no '{needed}' column; its columns are {listed(table.headers, 12)}.",
                f'Rename one, or pass --column "NAME={needed}".',
            )
    return fields


def check_choices(tables: list[Table], chosen: Mapping[str, str]) -> None:
    for header, field in chosen.items():
        homes = [t for t in tables for h in t.headers if header.strip().casefold() in _keys(t, h)]
        if not homes:
            present = listed([header for table in tables for header in table.headers], 12)
            raise InputError(f"There is no column '{header}' to assign; the columns are {present}.")
        options = dict.fromkeys(option for table in homes for option in fields_of(table.kind))
        valid.choice(field, f"The field for column '{header}'", options)
