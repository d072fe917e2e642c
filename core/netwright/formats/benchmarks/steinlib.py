"""SteinLib's STP format."""

from typing import Any

from netwright.errors import InputError
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Source
from netwright.formats.parsing.lines import declared_count

_SECTIONS = ("", "comment", "graph", "terminals", "coordinates", "nodeweights")


def read(source: Source) -> Draft:
    place, section, name = source.name, "", ""
    nodes: dict[str, dict[str, Any]] = {}
    links, arcs, terminals, weights = [], [], [], []
    promised, root, skipped = 0, "", []
    for number, line in enumerate(source.text.splitlines(), start=1):
        key, *values = line.split() or [""]
        key, here = key.lower(), f"{place}, line {number}"
        if key in ("section", "end"):
            section = values[0].lower() if key == "section" and values else ""
            skipped += [" ".join(values)] * (section not in _SECTIONS)
        elif (section, key) == ("comment", "name"):
            name = " ".join(values).strip('"')
        elif (section, key) == ("graph", "nodes"):
            count = declared_count(values, here)
            limits.check_counts(place, nodes=count)
            nodes = {str(id): {"@id": str(id)} for id in range(1, count + 1)}
        elif section == "graph" and key in ("edges", "arcs"):
            promised += declared_count(values, here)
            limits.check_counts(place, links=promised)
        elif section == "graph" and key in ("e", "a"):
            links.append(dict(zip(("@source", "@target", "@cost"), values)))
            arcs.append(key == "a")
        elif (section, key) in (
            ("terminals", "t"),
            ("terminals", "tp"),
            ("terminals", "root"),
            ("terminals", "rootp"),
            ("coordinates", "dd"),
        ):
            if not values or values[0] not in nodes:
                raise InputError(
                    f"{here}: '{line.strip()}' names no node from 1 to {len(nodes)}; correct it."
                )
            if key == "dd":
                nodes[values[0]] |= dict(zip(("@x", "@y"), values[1:]))
            else:
                terminals.append(values[0])
                root = values[0] if key in ("root", "rootp") else root
                skipped += ["the terminals' prizes"] * (key == "tp")
        elif (section, key) == ("nodeweights", "nw"):
            weights += values[:1]
    if len(links) != promised:
        raise InputError(
            f"{place} declares {promised:,} links but lists {len(links):,}; it may be cut short."
        )
    for node, weight in zip(nodes.values(), weights):
        node["@cost"] = weight
    if terminals:
        for node in nodes.values():
            node["@role"] = "optional"
        for id in terminals:
            nodes[id]["@role"] = "terminal"
    in_order = sorted(
        nodes.values(), key=lambda node: any(arcs) and node["@id"] != root
    )  # the first is the source
    draft = Draft.of_records(place, in_order, links, name=name)
    draft.note_skipped("these sections", skipped)
    draft.settle_direction(arcs)
    return draft
