"""Which sites belong on the backbone?"""

import streamlit as st

from netwright import Backbone, Result
from netwright.problems.backbone import charts
from ui.asking import curves
from ui.asking.answers import Question
from ui.asking.assuming import built_or_afresh, rules_button
from ui.editing.candidates import candidate_control
from ui.frame import shell
from ui.work.forms import Form, node_options

RATIOS = (0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 10)

space = shell.begin(
    "Which sites belong on the backbone?",
    "Two-node-connected star problem with Steiner nodes (2NCSP), and the ring star problem",
    r"""Choose a backbone of at least three nodes that survives the loss of any one of them. Every other terminal
hangs on it by one access link. Minimise

$$\alpha \sum_{e \in \text{backbone}} c_e + \beta \sum_{e \in \text{access}} c_e + \sum_{\text{sites used}} a_v$$

A link's own access cost, if it has one, replaces $\beta c_e$. Bare coordinates get a link between every pair.""",
)
form = Form("backbone")
left, main = shell.split()
with left:
    shape = form.switch("shape", "Backbone shape", {"two-connected": "Two-connected", "ring": "One ring"})
    with st.container(horizontal=True, wrap=False):
        hint = "Times a link's cost, in this use."
        backbone = form.number("backbone_factor", "Backbone factor", 2, help=hint)
        access = form.number("access_factor", "Access factor", 1, help=hint)
    root = form.select(
        "root",
        "Root, always on the backbone",
        {"": "None", **node_options(space.network)},
        help="Or click it on the map.",
    )
    network = built_or_afresh(form)
    rules_button(network)
    if network.links:
        candidate_control()


def against_ratio(problem: Backbone, _: Result) -> None:
    unit = problem.access_factor or 1.0

    def draw(points: list) -> object:
        answered = [(point.value, point.result) for point in points if point.result and point.result.answered]
        return charts.backbone_chart(answered, unit)

    curves.swept(form.page, problem, "backbone_factor", [ratio * unit for ratio in RATIOS], draw)


def pick_root(kind: str, id: str) -> None:
    if kind == "nodes":
        space.remember(form.page, "root", "" if id == root else id)


Question(
    form,
    lambda: Backbone(network, shape=shape, root=root or None, backbone_factor=backbone, access_factor=access),
    "Find the cheapest backbone",
    "Which sites should form the protected core, and which can hang on it by one link?",
    {"As the backbone gets dearer": against_ratio},
    on_pick=pick_root,
).ask(left, main)
