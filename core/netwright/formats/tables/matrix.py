"""Adjacency matrices in a sheet, with or without names along the edges."""

from collections.abc import Sequence
from typing import Any

from netwright.formats.assembling.cells import as_text, looks_numeric
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft

Row = tuple[int, Sequence[Any]]


def _absent(cell: Any) -> bool:
    return as_text(cell).strip("0.,-").lower() in ("", "inf", "∞")


def _trimmed(cells: Sequence[Any]) -> list[str]:
    names = [as_text(cell) for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def _square(rows: Sequence[Row]) -> tuple[list[str], list[Sequence[Any]]] | None:
    """The names and the cells, if the rows are a matrix."""
    top, count = _trimmed(rows[0][1]), len(rows) - 1
    if count > 1 and len(top) in (count, count + 1):
        names = top[-count:]
        named = names == [as_text(cells[0]) for _, cells in rows[1:]] and len(set(names)) == count
        if named and (len(top) == count or not looks_numeric(top[0]) or count > 3):
            return names, [cells[1 : count + 1] for _, cells in rows[1:]]
    count += 1
    cells = [row for _, row in rows]
    if count < 2 or any(
        len(_trimmed(row)) != count or not all(map(looks_numeric, row[:count])) for row in cells
    ):
        return None
    hollow = all(_absent(cells[i][i]) for i in range(count))
    symmetric = all(cells[i][j] == cells[j][i] for i in range(count) for j in range(i))
    sparse = 3 * sum(_absent(cell) for row in cells for cell in row[:count]) > count**2
    # A square of numbers could as well be an edge list, and up to three rows of three usually is.
    evident = (hollow or symmetric or sparse) if count > 3 else (hollow and symmetric)
    return ([str(i + 1) for i in range(count)], cells) if evident else None


def read(rows: Sequence[Row], place: str, delimiter: str) -> Draft | None:
    if (found := _square(rows)) is None:
        return None
    names, cells = found
    entries = {(i, j): cell for i, row in enumerate(cells) for j, cell in enumerate(row) if not _absent(cell)}
    limits.check_counts(place, links=len(entries) // 2)
    triangular = all(i <= j for i, j in entries) or all(i >= j for i, j in entries)
    symmetric = all(entries.get((j, i)) == cell for (i, j), cell in entries.items())
    weighted = any(as_text(cell).lower() not in ("1", "1.0", "x", "true", "yes") for cell in entries.values())

    def records(both_ways: bool) -> list[dict[str, Any]]:
        return [
            {"@source": names[i], "@target": names[j], **({"weight": cell} if weighted else {})}
            for (i, j), cell in entries.items()
            if both_ways or i <= j
        ]

    directed = not symmetric and not triangular
    draft = Draft.of_records(
        place, [{"@id": name} for name in names], records(not symmetric), directed=directed
    )
    draft.as_arcs = lambda: records(True)
    for table in draft.tables:
        table.delimiter, table.typed = delimiter, False
    shape = "It is not symmetric, so its links are one-way." if directed else "A 0 or a blank means no link."
    draft.notes.append(f"{place} was read as an adjacency matrix. {shape}")
    return draft
