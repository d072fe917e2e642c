"""Phrases about reliability that several problems' answers share."""

from netwright.model.network import Network


def who_is_joined(network: Network, terminals: tuple[str, ...]) -> tuple[str, str]:
    """The subject and verb of a sentence about these terminals staying joined."""
    first = network.node_name(terminals[0])
    if len(terminals) == 1:
        return first, "is up"
    if network.directed:
        others = (
            network.node_name(terminals[1]) if len(terminals) == 2 else f"all {len(terminals) - 1} others"
        )
        return first, f"reaches {others}"
    if len(terminals) == 2:
        return f"{first} and {network.node_name(terminals[1])}", "are connected"
    if len(terminals) == len(network.nodes):
        return f"All {len(terminals):,} nodes", "are connected"
    return f"The {len(terminals):,} terminals", "are connected"


def shared_risk_warning(design: Network) -> str:
    """For designs that count routes, not probabilities."""
    shared = any(link.risk_groups for link in design.links)
    return (
        " Separate routes may still share a risk group; the audit in its report shows where."
        if shared
        else ""
    )
