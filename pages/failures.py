"""What if things break?"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from netwright import InputError, Reliability, add_candidates
from netwright import quantities as say
from netwright.report.scene import Scene
from netwright.report.view import Table
from netwright.studies import rankings
from ui import canvas
from ui.asking.assuming import ask_probabilities, links_in_use
from ui.asking.breaking import Experiment
from ui.frame import shell
from ui.showing import text
from ui.showing.display import lazy_tabs, show_table
from ui.work import jobs
from ui.work.forms import Form

space = shell.begin(
    "What if things break?", "Click links and nodes to fail them. Your network is not changed."
)
form, network, terminals, routes = Form("failures"), space.network, None, None
left, main = shell.split()
with left:
    design = space.project.answers.get("survivable")
    subjects = {"network": "The network", "design": "Survivable design"}
    if design and design.result.answered and form.switch("subject", "Break", subjects) == "design":
        network = design.problem.network.with_links(design.result.links or ())
        terminals, routes = list(design.problem.served), design.result.details["routes"]
    else:
        terminals, network = form.terminals(), links_in_use(form, network)
    rated = ask_probabilities(network)
    experiment = Experiment(form, network)


def ranked(name: str, task: Callable, columns: dict, *arguments: object, rows: Callable = tuple) -> None:
    found = jobs.outcome(f"failures.{name}", arguments, lambda: jobs.calling(task, *arguments), "Ranking")
    if found:
        show_table(Table(name, columns, [rows(row) for row in found.rows]))
        if not found.complete:
            text.notice(
                "The network is too large to rank in full; this is what there was time for.", "warning"
            )


def best_next(problem: Reliability) -> None:
    grown = space.network if network.link_index.keys() < space.network.link_index.keys() else network
    if grown is network:
        with suppress(InputError):
            grown = add_candidates(network, nearest=2)
            text.muted(
                "The network lists no candidates, so links to near neighbours are tried, at its going rate."
            )
    columns = {
        "Link": str,
        "Action": str,
        "Cost": say.number,
        "Saves a year": say.downtime,
        "Per unit of cost": say.downtime,
    }
    ranked(
        "next",
        rankings.next_links,
        columns,
        problem,
        rated(grown),
        rows=lambda row: (*row, row.gain / row.cost if row.cost else None),
    )


with main:
    try:
        problem = Reliability(rated(network), terminals=terminals)
        scene = experiment.verdict(problem)
    except InputError as error:
        text.banner(str(error), "warning")
        canvas.show(Scene.of(network), on_pick=experiment.pick)
    else:
        tabs = {}
        if routes:
            scene.caption, table = experiment.routes(routes)
            tabs["Routes standing"] = partial(show_table, table)
        canvas.show(scene, on_pick=experiment.pick)
        harm: dict = {"Down": str, "Kind": str, "Terminals cut off": say.number}
        harm |= {"Chance of a split, then": say.chance, "Probability of this failure": say.chance}
        tabs["Every single failure"] = partial(ranked, "single", rankings.single_failures, harm, problem)
        tabs["Worst double failures"] = partial(ranked, "double", rankings.double_failures, harm, problem)
        tabs["Best next link"] = partial(best_next, problem)
        lazy_tabs("failures", tabs)
