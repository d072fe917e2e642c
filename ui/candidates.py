"""The control that adds candidate links."""

import numpy as np
import streamlit as st

from netwright import add_candidates, geometry
from netwright.candidates import cost_per_length
from netwright.network import Network
from ui.canvas.editor import pinned
from ui.forms import Form


def _typical_reach(network: Network) -> float:
    lengths = geometry.link_lengths(network)
    known = lengths[lengths > 0]
    return float(f"{1.5 * np.median(known):.2g}") if len(known) else 300.0


def candidate_control() -> None:
    """One click with the usual settings; the rest sit behind the button next to it."""
    form = Form("candidates")
    network, unit = form.space.network, "km" if form.space.network.geographic else "unit"
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        slot = st.container()
        with st.popover("", icon=":material/tune:", help="Which candidate links to add"):
            reach: dict[str, float | None]
            if (
                form.switch(
                    "rule", "Offer links to", {"nearest": "Nearest neighbours", "within": "All in reach"}
                )
                == "nearest"
            ):
                reach = {"nearest": form.whole("nearest", "Neighbours for each node", 2, least=1)}
            else:
                reach = {"within": form.number("within", f"Reach in {unit}", _typical_reach(network))}
            rate = form.number("rate", f"Cost per {unit}", cost_per_length(network))
            keep = form.toggle("keep_built", "The present links are already built", True)
    slot.button(
        "Add candidate links",
        icon=":material/add_link:",
        width="stretch",
        disabled=len(network.nodes) < 2,
        on_click=form.space.attempt,
        args=(lambda current: add_candidates(pinned(current), rate=rate, keep_built=keep, **reach),),  # type: ignore[arg-type]
    )
