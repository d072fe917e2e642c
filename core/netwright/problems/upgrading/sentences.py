"""What a purchase of links achieves, in words."""

from netwright import quantities as say
from netwright.model.network import Network
from netwright.solving.result import Result


def purchase_sentence(network: Network, result: Result) -> str:
    """What buying a design's added links achieves."""
    added, before = len(result.details["added_links"]), result.details["unreliability_before"]
    failure = result.unreliability or 0.0
    after = ("about " if result.interval else "") + say.downtime(failure)
    bought = f"{say.counted(added, 'link')} for {network.money(result.cost or 0)}"
    if not added:
        return f"Buying nothing leaves expected downtime at {after} a year."
    if before < 1:
        return f"Adding {bought} cuts expected downtime from {say.downtime(before)} to {after} a year."
    share = say.availability(failure, result.reliability)
    return f"Buying {bought} gives {share} availability: {after} of downtime a year."


def unbuilt(network: Network) -> str:
    """Why a network that looks connected may need so many links."""
    offers = sum(not link.existing for link in network.links)
    which = (
        f"All {offers:,} links count"
        if offers == len(network.links) > 1
        else f"Of its links, {offers:,} count"
    )
    return f"{which} as not yet built; mark those that are there already as existing."
