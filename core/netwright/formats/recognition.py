"""Which reader a file needs. Content decides, since extensions are often wrong or shared."""

import re
from collections.abc import Callable
from pathlib import Path

from netwright.errors import InputError
from netwright.formats import adjacency_list, delimited, gml, graphml, safe_xml, sndlib, steinlib, tsplib
from netwright.formats.draft import Draft, Source

Reader = Callable[[Source], Draft]
HEAD_CHARACTERS = 20_000
_XML_ROOTS = {"graphml": graphml.read, "network": sndlib.read_xml}


def _read_xml(source: Source) -> Draft:
    root = safe_xml.parse(source)
    if root.tag not in _XML_ROOTS:
        raise InputError(
            f"{source.name} is XML with a <{root.tag}> root, not a network; export it as GraphML."
        )
    return _XML_ROOTS[root.tag](root, source.name)


_SIGNATURES: tuple[tuple[str, Reader], ...] = (
    (r"\A\s*<(\?xml|!|graphml|gexf|network)", _read_xml),
    (r"\A\s*33D32945|^section graph\b", steinlib.read),
    (r"\A\s*\?SNDlib|^NODES \($", sndlib.read_native),
    (r"^[ \t]*(EDGE_WEIGHT_TYPE|DIMENSION)[ \t]*:(?=[\s\S]*_SECTION)", tsplib.read),
    (r"^[ \t]*graph\s*\[", gml.read),
)
_EXTENSIONS: dict[str, Reader] = {
    ".graphml": _read_xml,
    ".xml": _read_xml,
    ".gml": gml.read,
    ".tsp": tsplib.read,
    ".stp": steinlib.read,
    ".adjlist": adjacency_list.read,
}


def _is_adjacency_list(head: str) -> bool:
    lines = [line for line in map(str.strip, head.splitlines()[:50]) if line and line[0] != "#"]
    lines = lines[1:] if lines and lines[0].isdigit() else lines
    return bool(lines) and all(re.match(r"[^:,;\t]+:(\s|$)", line) for line in lines[:-1] or lines)


def reader_for(source: Source) -> Reader:
    head = source.text[:HEAD_CHARACTERS]
    for signature, reader in _SIGNATURES:
        if re.search(signature, head, re.MULTILINE | re.IGNORECASE):
            return reader
    fallback = adjacency_list.read if _is_adjacency_list(head) else delimited.read
    return _EXTENSIONS.get(Path(source.name).suffix.lower(), fallback)


def read_table(source: Source, kind: str) -> Draft:
    """A file that is known to hold the "nodes" or the "demands"."""
    return delimited.read(source, kind)
