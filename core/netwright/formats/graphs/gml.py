"""GML. NetworkX's reader refuses most Topology Zoo files, for their repeated labels and parallel links."""

import html
import re
from typing import Any

from netwright.errors import InputError
from netwright.formats import tabulate
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Source
from netwright.model.network import Network

Pairs = list[tuple[str, Any]]
_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


def _parse(source: Source) -> Pairs:
    text = source.text
    stack: list[Pairs] = [[]]
    key = None

    def damaged(at: int, problem: str) -> InputError:
        return InputError(
            f"{source.name}, line {text.count(chr(10), 0, at) + 1}: {problem}; export the GML again."
        )

    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif token[0] in '[]"':
                raise damaged(match.start(), f"expected a key, found {token[:30]}")
            else:
                key = token
            continue
        if token == "[":
            stack.append([])
            stack[-2].append((key, stack[-1]))
            if len(stack) > limits.MOST_DEPTH:
                raise limits.too_deep(source.name)
        elif token == "]" or (token[0] == '"' and (len(token) == 1 or token[-1] != '"')):
            raise damaged(match.start(), f"'{key}' has no value, or its quote is never closed")
        else:
            stack[-1].append((key, html.unescape(token[1:-1]) if token[0] == '"' else token))
        key = None
    if len(stack) > 1 or key:
        raise damaged(len(text), "the file ends before its brackets close")
    return stack[0]


def _scalars(pairs: Pairs) -> dict[str, Any]:
    return {key.lstrip("@"): value for key, value in pairs if isinstance(value, str)}


def _blocks(pairs: Pairs, name: str) -> list[Pairs]:
    return [value for key, value in pairs if key == name and isinstance(value, list)]


def read(source: Source) -> Draft:
    graphs = _blocks(_parse(source), "graph")
    if not graphs:
        raise InputError(f"{source.name} has no 'graph [ ... ]' block; export it again as GML.")
    nodes, links, own_ids = [], [], {}
    for block in _blocks(graphs[0], "node"):
        drawn = _scalars([pair for graphics in _blocks(block, "graphics") for pair in graphics])
        values = {axis: drawn[axis] for axis in "xy" if axis in drawn} | _scalars(block)
        if "node_id" in values and "node_label" in values:  # as `write` keeps them
            own_ids[values.get("id")], values["label"] = values.pop("node_id"), values.pop("node_label")
        nodes.append({**values, "@id": own_ids.get(values.get("id"), values.get("id"))})
    for values in map(_scalars, _blocks(graphs[0], "edge")):
        links.append(
            values
            | {f"@{end}": own_ids.get(values.get(end), values.get(end)) for end in ("source", "target")}
        )
    facts = _scalars(graphs[0])
    name = (facts.get("name") or facts.get("Network") or facts.get("label") or "").strip()
    draft = Draft.of_records(source.name, nodes, links, directed=facts.get("directed") == "1", name=name)
    if facts.get("demands", "").startswith("[{"):
        draft.demands = tabulate.demands_from_text(facts["demands"], source.name)
    return draft


def _literal(value: Any) -> str:
    if isinstance(value, str):
        return '"' + re.sub(r'[^ -~]|[&"]', lambda sign: f"&#{ord(sign[0])};", value) + '"'
    if isinstance(value, float):  # GML wants a point in every real number
        return re.sub(r"^(-?\d+)e", r"\1.0e", repr(value)).upper()
    return str(int(value))


def write(network: Network) -> bytes:
    """GML ids are integers and other tools want unique labels, so our own go in `node_id` and `node_label`."""

    def block(kind: str, values: dict[str, Any]) -> str:
        return f"  {kind} [ {' '.join(f'{key} {_literal(value)}' for key, value in values.items())} ]"

    index = network.node_index
    lines = [
        "graph [",
        f"  name {_literal(network.name)}",
        f"  directed {int(network.directed)}",
        "  multigraph 1",
    ]
    lines += [f"  demands {_literal(tabulate.demands_as_text(network))}"] if network.demands else []
    for node in tabulate.node_records(network):
        id, label = node.pop("id"), node.pop("label", "")
        names = {"id": index[id], "label": network.node_name(id), "node_id": id, "node_label": label}
        lines.append(block("node", names | node))
    for link in tabulate.link_records(network):
        lines.append(block("edge", link | {end: index[link[end]] for end in ("source", "target")}))
    return "\n".join([*lines, "]", ""]).encode()
