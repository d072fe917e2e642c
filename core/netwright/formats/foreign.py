"""Formats that we recognise but do not read, each with what to do instead."""

import re
from pathlib import Path

from netwright.errors import InputError
from netwright.formats.parsing.draft import Source

_AS_CSV = "as CSV, with the columns source and target"
_BY_ENDING_ALONE = "(?!)"
# (name, endings, a pattern at the start of the text, the remedy)
_FORMATS = (
    ("a Matrix Market file", (".mtx",), r"\A%%MatrixMarket", f"Save its entries {_AS_CSV}"),
    (
        "a DIMACS file",
        (),
        r"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+\s*$|\A(c .*\n)*(e \d+ \d+\s*\n){3}",
        f"Save the ends of its 'a' or 'e' lines {_AS_CSV}",
    ),
    (
        "a MATPOWER case",
        (),
        r"^\s*(function\s+mpc\b|mpc\.(bus|branch)\s*=)",
        "Save mpc.branch as CSV, with the columns fbus and tbus",
    ),
    (
        "an EPANET input file",
        (),
        r"^\s*\[(JUNCTIONS|PIPES)\]",
        "Save its pipes as CSV, with the columns Node1 and Node2",
    ),
    (
        "a Net2Plan design",
        (".n2p",),
        r"\A\s*<[\s\S]*?\b(originNodeId|xCoord)=",
        f"Save its table of links {_AS_CSV}",
    ),
    ("Trivial Graph Format", (".tgf",), r"\A(\d+( \D.*)?\n)+#\s*\n\d+ \d+", "Save it as GraphML in yEd"),
    ("an LGL file", (".lgl",), _BY_ENDING_ALONE, f"List its links {_AS_CSV}"),
    ("a METIS graph", (".metis",), _BY_ENDING_ALONE, f"List its links {_AS_CSV}"),
    ("a draw.io diagram", (".drawio",), r"<(mxfile|mxGraphModel)\b", f"List its connections {_AS_CSV}"),
    (
        "an OGR virtual file, which only points to others",
        (".vrt",),
        r"<OGRVRT",
        "Open the file that it points to",
    ),
    (
        "YAML",
        (".yml", ".yaml"),
        r"\A(\s*#.*\n)*\s*(%YAML|---\s*$|- [\w-]+: )|^[\w-]+:[ \t]*\n(\s*#.*\n)*([ \t]+[\w-]+:(\s|$)|[ \t]*- )",
        f"List its links {_AS_CSV}",
    ),
)


def refusal(place: str, what: str, remedy: str) -> InputError:
    return InputError(f"{place} is {what}, which Netwright does not read. {remedy}.")


def refuse_known(source: Source, head: str) -> None:
    is_json = head.lstrip()[:2].strip() in ("{", '{"', "[{", "[")
    for what, endings, pattern, remedy in () if is_json else _FORMATS:
        if Path(source.name).suffix.lower() in endings or re.search(pattern, head, re.MULTILINE):
            raise refusal(source.name, what, remedy)
