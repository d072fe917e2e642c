"""What a file leaves open, asked once as it arrives: whether its links are built, and how they fail."""

import streamlit as st

from netwright.model import editing
from netwright.model.network import Network
from ui.asking.assuming import USUAL_GROUP_FAILURE
from ui.editing.rules import LABELS

USUAL_CUTS, USUAL_REPAIR_HOURS = 3.0, 12.0
UNPLACED_FAILURE = 0.001
MOSTLY = 0.8  # of the nodes
DENSEST_BUILT = 4  # links a node; a denser file is a list of offers


def looks_built(network: Network) -> bool:
    nodes = len(network.nodes)
    surveyed = any(link.route for link in network.links)
    return (surveyed or network.pieces[0] >= MOSTLY * nodes) and len(network.links) <= DENSEST_BUILT * nodes


def settled(network: Network, key: str, says_what_is_built: bool = False) -> Network:
    if not network.links:
        return network
    if not says_what_is_built:
        usual, options = looks_built(network), {True: "Built already", False: "On offer"}
        hint = "Built links are kept and cost nothing. Links on offer are what a design chooses from."
        built = st.segmented_control(
            "Its links are",
            list(options),
            default=usual,
            format_func=options.__getitem__,
            required=True,
            help=hint,
            key=f"built.{key}",
        )
        network = editing.marked_built(network, network.link_index if built else ())
    rules = {}
    with st.container(horizontal=True, key="arrival"):
        unrated = [link for link in network.links if link.failure is None]
        placed = sum(node.x is not None for node in network.nodes)
        on_map = network.geographic and placed >= MOSTLY * len(network.nodes)
        if unrated and (on_map or all(link.length is not None for link in unrated)):
            hint = "The file gives no probabilities. Clear this to give every link the same one instead."
            for name, value in (("cuts", USUAL_CUTS), ("repair_hours", USUAL_REPAIR_HOURS)):
                st.session_state.setdefault(
                    f"{name}.{key}", value if network.geographic or name != "cuts" else None
                )
                rules[name] = st.number_input(
                    LABELS[name], 0.0, value=None, format="%g", help=hint, key=f"{name}.{key}"
                )
            if rules["cuts"] is None:
                rules = {}
            elif placed < len(network.nodes) and any(link.length is None for link in unrated):
                label = "Probability that a link of unknown length fails"
                rules["link_failure"] = st.number_input(
                    label, 0.0, 1.0, UNPLACED_FAILURE, format="%g", key=f"rest.{key}"
                )
        if network.group_links.keys() - network.risk_groups.keys():
            label = LABELS["group_failure"]
            rules["group_failure"] = st.number_input(
                label, 0.0, 1.0, USUAL_GROUP_FAILURE, format="%g", key=f"groups.{key}"
            )
    return network.with_rules(**rules) if rules else network
