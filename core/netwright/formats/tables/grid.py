"""Finding the table in a sheet of cells: under title rows, with or without a header."""

import re
from collections.abc import Sequence
from typing import Any

from netwright.errors import InputError
from netwright.formats.assembling import end_columns
from netwright.formats.assembling.cells import looks_numeric
from netwright.formats.assembling.columns import recognise
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Table
from netwright.formats.tables import matrix
from netwright.quantities import counted

Row = tuple[int, Sequence[Any]]  # its number in the file, and its cells
HEADER_SEARCH_ROWS = 40
_EMPTY = (None, "")
_REMARK = re.compile(r"(?:sources?|notes?|nb|last updated|updated|as of)\s*:\s*\S")
_END_NAME = re.compile(r"(\D{3,}?)[ _-]?(?:[12]|(?<=[ _-])[abz])")


def _filled(cells: Sequence[Any]) -> list[Any]:
    return [cell for cell in cells if cell not in _EMPTY]


def _fields(kind: str, cells: Sequence[Any]) -> list[str]:
    return [found[0] for cell in cells[:200] if isinstance(cell, str) and (found := recognise(kind, cell))]


def header_kind(cells: Sequence[Any], expected: str | None = None) -> str | None:
    """The kind of table that this row is the header of, if any."""
    if expected == "groups":
        return expected if "id" in _fields("groups", cells) else None
    links, nodes = set(_fields("links", cells)), set(_fields("nodes", cells))
    if {"source", "target"} <= links and expected != "nodes":
        ends = [cell for cell in cells if _fields("links", [cell]) in (["source"], ["target"])]
        if any(len(cell) > 1 for cell in ends) or links - {"source", "target", "failure", "?"}:
            return expected or "links"  # but a bare 'a,b' is a link between two nodes
    if nodes & {"id", "label"} and expected in (None, "nodes") and (expected or len(nodes) > 1):
        return "nodes" if expected or not links & {"source", "target"} else None
    return None


def find_header(rows: Sequence[Row], expected: str | None = None) -> tuple[int, str] | None:
    top = rows[:HEADER_SEARCH_ROWS]
    found = [(i, kind) for i, (_, cells) in enumerate(top) if (kind := header_kind(cells, expected))]
    width = max((len(_filled(cells)) for _, cells in top), default=0)
    for index, kind in found:
        if all(
            len(_filled(cells)) < len(_filled(top[index][1])) or len(_filled(cells)) < min(width, 3)
            for _, cells in top[:index]
        ):
            return index, kind
    return None


def read_grid(
    rows: Sequence[Row],
    place: str,
    expected: str | None = None,
    delimiter: str = "",
    may_be_empty: bool = False,
) -> Draft:
    """The one table among these non-empty rows. `expected` is its kind, where the caller knows."""
    if not rows:
        raise InputError(
            f"{place} is empty; it needs a header such as 'source,target' and a row for each link."
        )
    found = find_header(rows, expected)
    start, kind = found or (
        next((i for i, (_, cells) in enumerate(rows) if len(_filled(cells)) > 1), 0),
        expected or "links",
    )
    square = None if found or kind != "links" else matrix.read(rows[start:], place, delimiter)
    draft = square or Draft()
    if start:
        draft.notes.append(f"Skipped {counted(start, 'row')} above the table in {place}.")
    if square or (may_be_empty and start == len(rows) - 1):
        return draft
    if found or kind != "links" or _is_unknown_header(rows[start:]):
        headers, body = ["" if cell is None else str(cell) for cell in rows[start][1]], rows[start + 1 :]
    else:
        headers, body = _edge_list_headers(rows[start:], place, draft), rows[start:]
    setattr(draft, kind, _table(kind, place, headers, body, delimiter, draft.notes))
    end_columns.split_off_nodes(draft)
    return draft


def _is_unknown_header(rows: Sequence[Row]) -> bool:
    """Whether a first row that names no known columns is a header all the same."""
    first, rest = rows[0][1], [cells for _, cells in rows[1:2000]]
    if any(map(looks_numeric, first)):
        return False
    if any(len(str(cell)) > 1 and _fields("links", [cell]) for cell in first):
        return True
    if _names_two_ends(first, rest):
        return True
    return bool(rest) and any(
        all(looks_numeric(cells[column]) for cells in rest[:20] if column < len(cells))
        for column in range(min(len(first), len(rest[0])))
    )


def _names_two_ends(first: Sequence[Any], rest: list[Sequence[Any]]) -> bool:
    """As in 'Router 1, Router 2', where no later row speaks of routers."""
    stems = [match[1] for cell in first[:2] if (match := _END_NAME.fullmatch(str(cell).casefold()))]
    if not rest or len(stems) != 2 or stems[0] != stems[1]:
        return False
    return not any(str(cell).casefold().startswith(stems[0]) for cells in rest for cell in cells[:2])


def _edge_list_headers(rows: Sequence[Row], place: str, draft: Draft) -> list[str]:
    first = rows[0][1]
    names = [str(cell) for _, cells in rows[:200] for cell in cells[:2]]
    prose = len(set(names)) == len(names) and any(name.count(" ") > 2 for name in names)
    if prose or len(_filled(first)) < 2 or not all(map(looks_numeric, _filled(first[2:]))):
        raise InputError(
            f"{place} does not look like a network: row {rows[0][0]} is neither a header such as 'source,target' "
            "nor a link such as 'a,b'. Add such a header, or export the network as CSV or GraphML."
        )
    width = max(len(cells) for _, cells in rows)
    headers = ["source", "target", "weight"][:width]
    draft.notes.append(f"{place} has no header; its columns were read as {', '.join(headers)}.")
    return headers + [f"column {number}" for number in range(4, width + 1)]


def _table(
    kind: str, place: str, headers: list[str], body: Sequence[Row], delimiter: str, notes: list[str]
) -> Table:
    width = len(headers)
    limits.check_cells(width * len(body), place)
    kept = [row for row in body if list(row[1]) != headers]
    while len(kept) > 1 and _is_footer(kept[-1][1], kept[0][1], kind):
        notes.append(f"Skipped row {kept[-1][0]} below the table in {place}: '{_filled(kept.pop()[1])[0]}'.")
    if not kept:
        raise InputError(f"{place} is empty below its header; add a row for each of the {kind}.")
    for number, cells in kept:
        if len(cells) > width and (extra := _filled(cells[width:])):
            raise InputError(
                f"{place}, row {number}: '{extra[0]}' lies beyond the {width} columns of the header. "
                "Put quotes round values that hold the separator, or name the extra column."
            )
    padding = [None] * width
    padded = (cells if len(cells) == width else [*cells, *padding][:width] for _, cells in kept)
    named = [header or f"column {number}" for number, header in enumerate(headers, start=1)]
    return Table(kind, place, named, list(zip(*padded)), [number for number, _ in kept], delimiter=delimiter)


def _is_footer(cells: Sequence[Any], first_row: Sequence[Any], kind: str) -> bool:
    filled = _filled(cells)
    start = str(filled[0]).casefold()
    is_total = start.rstrip(":") in ("total", "sum", "totals", "grand total") and len(filled) < len(
        _filled(first_row)
    )
    is_remark = len(filled) == 1 and (_REMARK.match(start) or (kind != "nodes" and len(start.split()) > 2))
    return is_total or start == "```" or bool(is_remark)
