"""Excel workbooks: a sheet of links, and optionally of nodes, demands and risk groups."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from netwright.errors import InputError
from netwright.formats import tabulate
from netwright.formats.parsing.draft import Draft, Source
from netwright.formats.tables import grid
from netwright.formats.tables.sheets import read_sheets
from netwright.model.network import Network
from netwright.quantities import listed

_SHEET_NAMES = {
    "demands": "demand|requirement",
    "groups": "risk|srlg",
    "links": "link|edge|arc|span",
    "nodes": "node|site|vert",
}


def read(source: Source, expected: str | None = None) -> Draft:
    try:
        sheets = read_sheets(source)
    except InputError:
        raise
    except Exception as error:  # damage surfaces as almost any error from the zip, XML or workbook layers
        raise InputError(
            f"{source.name} is not a readable workbook ({type(error).__name__}); save it again as .xlsx."
        ) from None
    if not sheets:
        raise InputError(f"{source.name} is empty; it needs a sheet with a header such as 'source, target'.")
    kinds: dict[str, str] = {}
    for title, rows in sheets.items():
        named = next((kind for kind, words in _SHEET_NAMES.items() if re.search(words, title.lower())), None)
        if named and (grid.find_header(rows, named) or title.lower() == named):
            kinds.setdefault(named, title)
    for title, rows in sheets.items():
        if title not in kinds.values() and (found := grid.find_header(rows, expected)):
            kinds.setdefault(found[1], title)
    if expected or not kinds:
        kinds = {expected or "": kinds.get(expected or "", next(iter(sheets)))}
    draft = Draft()
    for kind, title in kinds.items():
        part = grid.read_grid(
            sheets[title], f"{source.name}, sheet '{title}'", kind or None, may_be_empty=len(kinds) > 1
        )
        draft = part.beneath(draft)
    if unused := [f"'{title}'" for title in sheets if title not in kinds.values()]:
        draft.notes.append(f"Ignored these sheets: {listed(unused)}.")
    return draft


def write_sheets(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """Rows by sheet title, the first of each a header. Text is stored as text, so `=1+1` is never a formula."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book, output = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title[:31])
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJKL":
            sheet.column_dimensions[letter].width = 18
        for number, row in enumerate(rows):
            # The library would round a number to 16 digits, so it gets the digits as text, marked numeric.
            cells = [
                WriteOnlyCell(sheet, repr(v) if isinstance(v, float) else tabulate.xml_safe(v)) for v in row
            ]
            for cell, value in zip(cells, row):
                if isinstance(value, str | float):
                    cell.data_type = "s" if isinstance(value, str) else "n"
                if isinstance(value, str) and value[:1] in "=+-@":
                    cell.quotePrefix = True
                if number == 0:
                    cell.font = Font(bold=True)
            sheet.append(cells)
    book.save(output)
    return output.getvalue()


def network_sheets(network: Network) -> dict[str, list[list[Any]]]:
    sheets = {
        "links": tabulate.as_rows(
            tabulate.link_records(network, with_direction=True), ["id", "source", "target"]
        ),
        "nodes": tabulate.as_rows(tabulate.node_records(network), ["id"]),
    }
    return sheets | (
        {"demands": tabulate.as_rows(tabulate.demand_records(network))} if network.demands else {}
    )


def write(network: Network) -> bytes:
    return write_sheets(network_sheets(network))
