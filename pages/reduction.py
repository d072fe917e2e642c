"""Series-parallel reduction, one click at a time."""

import functools
import math

import streamlit as st

from netwright import InputError
from netwright import quantities as say
from netwright.report.scene import AMBER, LinkLook, Scene
from netwright.report.view import Figure
from netwright.studies.reduction_steps import reduction_steps
from ui import canvas
from ui.asking.assuming import ask_probabilities, links_in_use
from ui.frame import shell
from ui.showing import text
from ui.work.forms import Form

space = shell.begin(
    "How does a network reduce?",
    "Series-parallel reduction for all-terminal reliability, a step at a time",
    r"""Each step replaces the network $G$ by a smaller $G'$ and a factor $\Omega$, with $R(G) = \Omega \cdot R(G')$.
A series-parallel network shrinks to one node, and its reliability is the product of the factors. Nodes are
taken as perfect, and risk groups are left out.""",
)
form = Form("reduction")
left, main = shell.split()
with left:
    network = links_in_use(form, space.network)
    rated = ask_probabilities(network)
try:
    steps = reduction_steps(network := rated(network))
except InputError as error:
    with main:
        text.banner(str(error), "warning")
        canvas.show(Scene.of(network))
    st.stop()

key = f"reduction.{network.fingerprint}"
done = st.session_state.setdefault(key, 0)
with left:
    moves = {"Next step": done + 1, "Back": done - 1, "To the end": len(steps), "Start again": 0}
    for label, target in moves.items():
        blocked = target == done or not 0 <= target <= len(steps)
        move = functools.partial(st.session_state.update, {key: target})
        st.button(
            label,
            type="primary" if label == "Next step" else "secondary",
            width="stretch",
            disabled=blocked,
            on_click=move,
        )
now = steps[done - 1].after if done else network
factor = math.prod(step.factor for step in steps[:done])
figures = [
    Figure("Steps done", f"{done} of {len(steps)}"),
    Figure("Running factor", f"{factor:.10g}"),
    Figure("Left", now.size),
]
scene = Scene.of(now, list(now.node_index)).paint_links(now.link_index, LinkLook("Link"))
with main:
    if done < len(steps):
        text.banner(steps[done].sentence, "info", figures)
        st.latex(steps[done].formula)
        scene.paint_links(steps[done].links, LinkLook("Reduced next", AMBER, 5.0))
    elif now.links:
        text.banner(
            "No node has fewer than three links. The reliability is the factor times that of what is left.",
            "warning",
            figures,
        )
    elif len(now.nodes) > 1:
        text.banner("The network is in separate pieces, so its reliability is 0.", "warning", figures)
    else:
        text.banner(
            f"One node is left, so the reliability is the running factor: {say.availability(1 - factor)}.",
            "good",
            figures,
        )
    canvas.show(scene)
