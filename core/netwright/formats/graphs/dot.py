"""Graphviz DOT. The usual Python parser takes minutes on large files, so this one reads just what we need."""

import itertools
import re
from typing import Any

from netwright.errors import InputError
from netwright.formats.graphs import arrows
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Source

_COMMENT = r"//[^\n]*|/\*[\s\S]*?(?:\*/|\Z)|#[^\n]*"
_QUOTED = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|<(?:[^<>]|<[^<>]*>)*+>'
_TOKEN = re.compile(rf"{_COMMENT}|{_QUOTED}|--|->|-?[\w.\u00a1-\U0010ffff]+|\S", re.MULTILINE)
_SIGNS = frozenset(["{", "}", "[", "]", "=", ";", ",", ":", "--", "->", "+", ""])
_STATED = "@stated"  # the attributes that an edge's own statement gave
Attributes = dict[str, Any]


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.nodes, self.links = source, dict[str, Attributes](), list[Attributes]()
        self._matches = (
            m for m in _TOKEN.finditer(source.text) if not m[0].lstrip().startswith(("//", "/*", "#"))
        )
        self.token, self._at = "", 0
        self._subgraphs: dict[str, tuple[dict[str, Attributes], dict[str, None]]] = {}
        self.take()

    def take(self) -> str:
        taken, match = self.token, next(self._matches, None)
        self.token, self._at = (match[0], match.start()) if match else ("", len(self.source.text))
        return taken

    def skip(self, *tokens: str) -> bool:
        if found := self.token.lower() in tokens:
            self.take()
        return found

    def fault(self, wanted: str) -> InputError:
        line, found = self.source.text.count("\n", 0, self._at) + 1, self.token[:30] or "the end of the file"
        return InputError(
            f"{self.source.name}, line {line}: expected {wanted}, found {found}; correct the DOT."
        )

    def name(self) -> str:
        token = self.token
        if token in _SIGNS or token == '"' or (token[0] == '"' and token[-1] != '"'):
            raise self.fault("a name")
        self.take()
        if token[0] == "<":
            return re.sub(r"<[^<>]*>", "", token[1:-1]).strip()
        text = token[1:-1].replace("\\\n", "").replace('\\"', '"') if token[0] == '"' else token
        while self.skip("+"):
            text += self.take().strip('"')
        return text

    def attributes(self) -> Attributes:
        values: Attributes = {}
        while self.skip("["):
            while not self.skip("]"):
                key = self.name().lstrip("@")
                values[key] = self.name() if self.skip("=") else "true"
                self.skip(",", ";")
        return values

    def block(self, inherited: dict[str, Attributes], depth: int, name: str = "") -> list[str]:
        """Read `{ statements }`, and return the nodes named in it, or in earlier subgraphs of the same name."""
        if depth > limits.MOST_DEPTH:
            raise limits.too_deep(self.source.name)
        if not self.skip("{"):
            raise self.fault("{")
        defaults, members = (self._subgraphs if name else {}).setdefault(name, (dict(inherited), {}))
        while not self.skip("}"):
            if self.token.lower() in defaults:
                kind = self.take().lower()
                defaults[kind] = defaults[kind] | self.attributes()
            elif not self.skip(";", ","):
                members |= dict.fromkeys(self._statement(defaults, depth))
        return list(members)

    def _operand(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        if self.skip("subgraph") or self.token == "{":
            name = "" if self.token == "{" else self.name()
            if self.token != "{" and name in self._subgraphs:
                return list(self._subgraphs[name][1])
            return self.block(defaults, depth + 1, name)
        ids: list[str] = []
        while not ids or (self.skip(",") and self.token not in _SIGNS):
            ids.append(self.name())
            if self.skip("="):  # a graph attribute
                self.name()
                return ids[:-1]
            while self.skip(":"):  # a port
                self.name()
            self.nodes.setdefault(ids[-1], dict(defaults["node"]))
        return ids

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        listed = self.token != "{" and self.token.lower() != "subgraph"
        groups = [self._operand(defaults, depth)]
        while self.skip("--", "->"):
            groups.append(self._operand(defaults, depth))
        values = self.attributes()
        for id in groups[0] if len(groups) == 1 and listed else ():
            self.nodes[id] |= values
        for tails, heads in itertools.pairwise(groups):
            limits.check_counts(self.source.name, len(self.nodes), len(self.links) + len(tails) * len(heads))
            self.links += [
                {**defaults["edge"], **values, "@source": u, "@target": v, _STATED: values}
                for u in tails
                for v in heads
            ]
        return [id for group in groups for id in group]


def _is_arc(link: Attributes, directed: bool) -> bool:
    """By the arrowheads that Graphviz would draw."""
    way = link.pop("dir", "forward" if directed else "none")
    at_head = way in ("forward", "both") and link.get("arrowhead") != "none"
    at_tail = way in ("back", "both") and link.get("arrowtail") != "none"
    del link[_STATED]
    return arrows.is_arc(link, at_source=at_tail, at_target=at_head)


def read(source: Source) -> Draft:
    parser = _Parser(source)
    strict, directed = parser.skip("strict"), parser.token.lower() == "digraph"
    if not parser.skip("graph", "digraph"):
        raise parser.fault("'graph' or 'digraph'")
    name = "" if parser.token == "{" else parser.name()
    parser.block({"node": {}, "edge": {}, "graph": {}}, 1)
    nodes, links = [], parser.links
    for id, values in parser.nodes.items():
        spot = dict(zip("xy", values.pop("pos").rstrip("!").split(","))) if "pos" in values else {}
        label = re.sub(r"\\[nlr]", " ", values.get("label", "").replace("\\N", id)).strip()
        nodes.append({**spot, **values, "label": label, "@id": id})
    if strict:  # no parallel links
        pair = tuple if directed else frozenset
        single: dict[Any, Attributes] = {}
        for link in links:
            single.setdefault(pair((link["@source"], link["@target"])), link).update(link[_STATED])
        links = list(single.values())
    unseen = [link for link in links if "invis" in link.get("style", "")]  # these only steer the layout
    links = [link for link in links if "invis" not in link.get("style", "")]
    arcs = [_is_arc(link, directed) for link in links]
    draft = Draft.of_records(source.name, nodes, links, directed=directed, name=name)
    draft.settle_direction(arcs)
    draft.note_skipped("invisible edges", [f"{link['@source']} – {link['@target']}" for link in unseen])
    for table in draft.tables:
        table.untyped_text = True
    if parser.token:
        draft.notes.append("The file goes on after its first graph; only that was read.")
    return draft
