"""Which reader a file needs. Content decides, since extensions are often wrong or shared."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from netwright.errors import InputError
from netwright.formats.benchmarks import sndlib, steinlib, tsplib
from netwright.formats.graphs import adjacency_list, dot, gexf, gml, graphml, node_link, pajek
from netwright.formats.maps import geojson
from netwright.formats.parsing import safe_json, safe_xml
from netwright.formats.parsing.draft import Draft, Source
from netwright.formats.tables import delimited, workbook

Reader = Callable[[Source], Draft]
HEAD_CHARACTERS = 20_000
_XML_ROOTS = {"graphml": graphml.read, "gexf": gexf.read, "network": sndlib.read_xml}
_OTHER_BINARIES = {
    b"\xd0\xcf\x11\xe0": "an old or protected Excel file; save it as .xlsx",
    b"\x1f\x8b": "compressed; unpack it first",
}


def _read_xml(source: Source) -> Draft:
    root = safe_xml.parse(source)
    if root.tag not in _XML_ROOTS:
        raise InputError(
            f"{source.name} is XML with a <{root.tag}> root, not a network; export it as GraphML."
        )
    return _XML_ROOTS[root.tag](root, source.name)


def geojson_features(source: Source) -> list[dict[str, Any]] | None:
    document = safe_json.parse(source) if reader_for(source) is _read_json else None
    if isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature"):
        return geojson.features_of(document, source.name)
    return None


def _read_json(source: Source) -> Draft:
    if (features := geojson_features(source)) is not None:
        return geojson.read(features, source.name)
    document = safe_json.parse(source)
    if isinstance(document, list) or (isinstance(document, dict) and "elements" in document):
        return node_link.read_cytoscape(document, source.name)
    if isinstance(document, dict) and document.keys() & {"links", "edges"}:
        return node_link.read(document, source.name)
    raise InputError(
        f"{source.name} is JSON, but has no 'links', 'edges', 'elements' or 'features'; export it as node-link JSON."
    )


_SIGNATURES: tuple[tuple[str, Reader], ...] = (
    (r"\A\s*<(\?xml|!|graphml|gexf|network|html)", _read_xml),
    (r'\A\s*(\{\s*["}]|\[\s*[{\[\]])', _read_json),
    (r"\A\s*33D32945|^section graph\b", steinlib.read),
    (r"\A\s*\?SNDlib|^NODES \($", sndlib.read_native),
    (r"^[ \t]*\*vertices[ \t]+\d", pajek.read),
    (r"^[ \t]*EDGE_WEIGHT_TYPE[ \t]*:", tsplib.read),
    (r"^[ \t]*(strict\s+)?(di)?graph\b[^\[\n{,;]*\s*\{", dot.read),
    (r"^[ \t]*graph\s*\[", gml.read),
)
_EXTENSIONS: dict[str, Reader] = {
    **dict.fromkeys([".graphml", ".gexf", ".xml"], _read_xml),
    **dict.fromkeys([".json", ".geojson", ".cyjs"], _read_json),
    **dict.fromkeys([".dot", ".gv"], dot.read),
    ".gml": gml.read,
    ".stp": steinlib.read,
    ".tsp": tsplib.read,
    ".adjlist": adjacency_list.read,
}


def _is_adjacency_list(head: str) -> bool:
    lines = [line for line in map(str.strip, head.splitlines()[:50]) if line and line[0] != "#"]
    lines = lines[1:] if lines and lines[0].isdigit() else lines
    return bool(lines) and all(
        re.match(r"[^:,;\t{]+:(\s|$)", line) for line in lines[: max(2, len(lines) - 1)]
    )


def reader_for(source: Source) -> Reader:
    if source.is_archive:
        return workbook.read
    for mark, what in _OTHER_BINARIES.items():
        if source.data.startswith(mark):
            raise InputError(f"{source.name} is {what}.")
    if not source.text.strip():
        raise InputError(f"{source.name} is empty; it needs at least one link or node.")
    head = source.text[:HEAD_CHARACTERS]
    for signature, reader in _SIGNATURES:
        if re.search(signature, head, re.MULTILINE | re.IGNORECASE):
            return reader
    fallback = adjacency_list.read if _is_adjacency_list(head) else delimited.read
    return _EXTENSIONS.get(Path(source.name).suffix.lower(), fallback)


def read_table(source: Source, kind: str) -> Draft:
    """A file that is known to hold the "nodes", the "demands" or the "groups"."""
    reader = reader_for(source)
    draft = (
        workbook.read(source, kind)
        if reader is workbook.read
        else delimited.read(source, kind)
        if reader is delimited.read
        else reader(source)
    )
    if getattr(draft, kind) is None:
        raise InputError(f"{source.name} holds no table of {kind}; give a CSV file or a workbook.")
    draft.notes[:0] = source.notes
    return draft
