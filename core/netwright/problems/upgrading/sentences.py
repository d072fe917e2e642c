"""What a purchase of links achieves, in words."""

from netwright import quantities as say
from netwright.model.network import Network
from netwright.reliability.services import sentences as words
from netwright.solving.result import Result


def purchase_sentence(network: Network, result: Result) -> str:
    """What buying a design's added links achieves."""
    added, before = len(result.details["added_links"]), result.details["unreliability_before"]
    failure = result.unreliability or 0.0
    after = ("about " if result.interval else "") + say.downtime(failure)
    bought = f"{say.counted(added, 'link')} for {network.money(result.cost or 0)}"
    if rows := result.details.get("services"):
        unit, before = words.loss_unit(network, rows), words.minutes(result.details["weight_down_before"])
        after = "about " * bool(result.interval) + words.minutes(result.details["weight_down"])
        change = f"{f'Adding {bought}' if added else 'Buying nothing'} leaves the {unit} lost at"
        if (
            added
            and after.removeprefix("about ") != before
            and failure < result.details["unreliability_before"]
        ):
            change = f"Adding {bought} cuts the {unit} lost from {before} to"
        return f"{change} {after} a year. {words.unserved_sentence(network, rows)}".strip()
    if not added:
        return f"Buying nothing leaves expected downtime at {after} a year."
    if before < 1:
        then, now = say.downtimes(before, failure)
        if then == now or failure > before:
            return f"Adding {bought} leaves expected downtime at {after} a year."
        return f"Adding {bought} cuts expected downtime from {then} to {'about ' * bool(result.interval)}{now} a year."
    share = say.availability(failure, result.reliability)
    return f"Buying {bought} gives {share} availability: {after} of downtime a year."


def misses_sentence(result: Result) -> str:
    rows = result.details.get("services", ())
    if not rows or "sla_misses" not in result.details:
        return ""
    before, now = result.details["sla_misses_before"], result.details["sla_misses"]
    return f" {words.misses_clause(rows)}" + (f", where {before:,} missed before." if before != now else ".")


def floor_text(network: Network, result: Result) -> str:
    """The bound, rounded down."""
    floor, rows = result.details["unreliability_bound"], result.details.get("services")
    if rows:
        weight = sum(row["weight"] for row in rows)
        return say.number(say.rounded_down(floor * weight * words.MINUTES_PER_YEAR))
    return say.downtime(floor, down=True)


def unbuilt(network: Network) -> str:
    """Why a network that looks connected may need so many links."""
    offers = sum(not link.existing for link in network.links)
    which = (
        f"All {offers:,} links count"
        if offers == len(network.links) > 1
        else f"Of its links, {offers:,} count"
    )
    return f"{which} as not yet built; mark those that are there already as existing."
