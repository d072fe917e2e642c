"""The rules in force, in sentences. They are written afresh each time, so they cannot go stale."""

from collections import defaultdict

from netwright import quantities as say
from netwright.model.deriving import Derivation
from netwright.model.elements import follows_rule
from netwright.model.network import Network

ESTIMATES = ("shortest", "typical", "by length")  # ways that guess a value from those of other links
MOST_GROUPS_NAMED = 12


def ways(network: Network) -> dict[tuple[str, str], list[str]]:
    """The ids of the links whose value follows a rule, by (field, way)."""
    derivation, found = Derivation(network), defaultdict(list)
    for index, link in enumerate(network.links):
        for name in link.ruled:
            if follows_rule(link, name):
                found[name, getattr(derivation, name)(index)[1]].append(link.id)
    return found


def origins(network: Network) -> dict[str, str]:
    """For each link with values that nobody typed, which they are: 'length, cost (estimate)'."""
    lengths, words = Derivation(network).lengths, defaultdict(list)
    for link, length in zip(network.links, lengths.tolist()):
        if length >= 0 and (link.length is None or follows_rule(link, "length")):
            words[link.id].append("length")
    for (name, way), ids in sorted(ways(network).items()):
        for id in ids if name != "length" and way != "unknown" else ():
            words[id].append(name.replace("failure", "probability") + " (estimate)" * (way in ESTIMATES))
    return {id: ", ".join(names) for id, names in words.items()}


def _link_sentences(network: Network) -> list[str]:
    derivation, rules, found = Derivation(network), network.rules, ways(network)
    unit = "km" if network.geographic else "unit of length"
    price = "the length" + " in km" * network.geographic
    if derivation.rate != 1 or rules.fixed_cost:
        fixed = f", plus {network.money(rules.fixed_cost)}" if rules.fixed_cost else ""
        going = " (the median of the typed costs)" * (rules.cost_per_length is None and derivation.rate != 1)
        price = f"{network.money(derivation.rate or 0)} per {unit}{going}{fixed}"
    repair = (
        "their own repair time"
        if rules.repair_hours is None
        else f"{say.number(rules.repair_hours)} h to repair"
    )
    cuts = f"{say.number(rules.cuts or 0)} cuts per 1,000 km a year and {repair}"
    cuts += "" if network.geographic else ", reading lengths as km"
    sentences = {
        ("length", "route"): "Length measured along the route for {}.",
        ("cost", "length"): f"Cost taken as {price.replace('{', '{{').replace('}', '}}')} for {{}}.",
        ("cost", "flat"): f"Cost taken as {say.number(rules.fixed_cost or 1)} for {{}}.",
        ("cost", "shortest"): "Cost estimated as that of the shortest link for {}, whose ends coincide.",
        ("cost", "typical"): "Cost estimated as the median of the others for {}, with nothing to price by.",
        ("failure", "repairs"): "Availability worked out from the MTBF and the repair time for {}.",
        ("failure", "cuts"): f"Availability worked out from {cuts}, for {{}}.",
        (
            "failure",
            "default",
        ): f"Availability taken as {say.availability(rules.link_failure or 0)} for {{}}.",
        (
            "failure",
            "by length",
        ): "Availability estimated from length, at the median rate of the others, for {}.",
        ("failure", "typical"): "Availability estimated as the median of the others for {}.",
    }
    said = []
    for (name, way), sentence in sentences.items():
        if ids := found.get((name, way)):
            which = "every link" if len(ids) == len(network.links) else say.counted(len(ids), "link")
            if way in ESTIMATES and name == "cost":
                which += f" ({say.listed([network.link_name(id) for id in ids], 3)})"
            said.append(sentence.format(which))
    by_length = (id for way in (("cost", "length"), ("failure", "cuts")) for id in found.get(way, ()))
    unmeasured = {id for id in by_length if network.link(id).length is None and not network.link(id).route}
    if straight := len(unmeasured.union(found.get(("length", "distance"), ()))):
        median = " (the median of the known lengths)" * (rules.route_factor is None)
        factor = f" times {derivation.route_factor:.3g}{median}" * (derivation.route_factor != 1)
        said.insert(
            0, f"Length taken as the distance between the ends{factor} for {say.counted(straight, 'link')}."
        )
    return said


def rule_sentences(network: Network) -> list[str]:
    rules = network.rules
    said = _link_sentences(network) if any(link.ruled for link in network.links) else []
    by_default = sum(follows_rule(node, "failure") and node.mtbf is None for node in network.nodes)
    if by_default and rules.node_failure is not None:
        said.append(
            f"Availability taken as {say.availability(rules.node_failure)} for {say.counted(by_default, 'node')}."
        )
    if rules.repair_hours is not None:
        said.append(f"A repair takes {say.number(rules.repair_hours)} h, unless an item has its own time.")
    if network.risk_groups:
        rated = [
            f"{name} {say.chance(failure)}{' (the default)' * (name in network.ruled_groups)}"
            for name, failure in network.risk_groups.items()
        ]
        said.append(f"Risk groups fail with these probabilities: {say.listed(rated, MOST_GROUPS_NAMED)}.")
    return said
