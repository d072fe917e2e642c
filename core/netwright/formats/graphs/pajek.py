"""Pajek's .net format."""

import re
from typing import Any

from netwright.errors import InputError
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Source, attributes
from netwright.formats.parsing.lines import declared_count

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


def _links_on(words: list[str], section: str) -> list[dict[str, Any]]:
    words = words[1:] if words[0].endswith(":") and len(words) > 1 else words  # the number of a relation
    if section.endswith("list"):
        return [{"@source": words[0], "@target": other.lstrip("-")} for other in words[1:]]
    plain = 3 if words[2:] and _NUMBER.fullmatch(words[2]) else 2
    # Pajek's own keys are short, and only say how to draw; NetworkX puts a link's attributes here too.
    named = {k: v for k, v in zip(words[plain::2], words[plain + 1 :: 2]) if len(k) > 3 and k != "font"}
    return [attributes(named) | dict(zip(("@source", "@target", "weight"), words[:plain]))]


def _entries(words: list[str], before: int, count: int, first_mode: int) -> list[dict[str, Any]]:
    """A matrix's rows may wrap, so a cell's place follows from how many came `before` it."""
    places = (divmod(index, max(1, count - first_mode)) for index in range(before, before + len(words)))
    return [
        {"@source": row + 1, "@target": first_mode + column + 1, "weight": cell}
        for (row, column), cell in zip(places, words)
        if cell.strip("0.")
    ]


def read(source: Source) -> Draft:
    place, section, name, cells = source.name, "", "", 0
    nodes: dict[str, dict[str, Any]] = {}
    links, arcs, skipped, first_mode = [], [], [], 0
    for number, line in enumerate(source.text.splitlines(), start=1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line)] if '"' in line else line.split()
        if not words or words[0][:1] == "%":
            continue
        if words[0][:1] == "*":
            section, cells = words[0].lower(), 0
            if section == "*network" and nodes:
                skipped.append("every network after the first")
                break
            if section == "*network":
                name = " ".join(words[1:])
            elif section == "*vertices" and nodes:
                section = "*values"  # of a partition or a vector
            elif section == "*vertices":
                count = declared_count(words[1:], f"{place}, line {number}")
                limits.check_counts(place, nodes=count)
                nodes = {str(id): {"@id": str(id)} for id in range(1, count + 1)}
                first_mode = (
                    declared_count(words[2:], f"{place}, line {number}")
                    if words[2:3] and words[2].isdigit()
                    else 0
                )
            elif section not in _LINKS:
                skipped.append(words[0])
        elif section == "*vertices":
            if words[0] not in nodes:
                raise InputError(
                    f"{place}, line {number}: '{words[0]}' is not a vertex from 1 to {len(nodes)}."
                )
            nodes[words[0]] |= dict(zip(["@label"], words[1:]))
            if len(words) > 3 and all(map(_NUMBER.fullmatch, words[2:4])):
                nodes[words[0]] |= {"@x": float(words[2]), "@y": 1 - float(words[3])}  # Pajek's y points down
        elif section in _LINKS:
            is_matrix = section == "*matrix"
            found = _entries(words, cells, len(nodes), first_mode) if is_matrix else _links_on(words, section)
            cells += len(words)
            links += found
            arcs += [section.startswith("*arcs") or (is_matrix and not first_mode)] * len(found)
            limits.check_counts(place, links=len(links))
    draft = Draft.of_records(place, list(nodes.values()), links, name=name)
    draft.settle_direction(arcs)
    draft.note_skipped("these sections", skipped)
    return draft
