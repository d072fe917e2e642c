"""The what-if page's experiment: what is down, what is changed, and what follows."""

from typing import Any

import streamlit as st

from netwright import Reliability, Result
from netwright import quantities as say
from netwright.model import editing
from netwright.model.network import Network
from netwright.report.scene import AMBER, GREY, RED, TEAL, LinkLook, NodeLook, Scene
from netwright.report.view import Figure, Table
from netwright.studies.outage import Outage
from ui.showing import text
from ui.work import jobs
from ui.work.forms import MOST_OPTIONS, Form, node_options

SECONDS = 5.0


class Experiment:
    def __init__(self, form: Form, network: Network) -> None:
        self.form, self.network = form, network
        links = {link.id: network.link_name(link.id) for link in network.links[: 4 * MOST_OPTIONS]}
        groups = {name: name for name in network.risk_groups}
        self.down = {
            "links": form.several("down_links", "Links down", links, placeholder="Click a link"),
            "nodes": [
                id
                for id in form.nodes("down_nodes", "Nodes down", placeholder="Click a node")
                if id in network.node_index
            ],
            "risk_groups": form.several("down_groups", "Risk groups down", groups) if groups else [],
        }
        with st.expander("Change or add a link"):
            self.changed = form.select("changed", "Link to change", {"": "None", **links})
            self.quality = (
                form.probability("quality", "Probability that it works", 0.9999) if self.changed else None
            )
            self.ends = form.several("added", "Add a link between", node_options(network), max_selections=2)
            self.added_quality = (
                form.probability("added_quality", "Probability that the new link works", 0.999)
                if len(self.ends) == 2
                else None
            )
        self.outage = Outage(**self.down)
        st.button(
            "Mend everything",
            icon=":material/restart_alt:",
            width="stretch",
            on_click=self._reset,
            disabled=not self.active,
        )

    @property
    def active(self) -> bool:
        return bool(self.outage or self.changed or len(self.ends) == 2)

    def _reset(self) -> None:
        for name in ("down_links", "down_nodes", "down_groups", "changed", "added"):
            self.form.space.remember(self.form.page, name, None)

    def pick(self, kind: str, id: str) -> None:
        down = self.down[kind]
        self.down[kind] = [other for other in down if other != id] if id in down else [*down, id]
        if id in (self.network.link_index if kind == "links" else self.network.node_index):
            self.form.space.remember(self.form.page, f"down_{kind}", self.down[kind])

    def altered(self, network: Network) -> Network:
        """With the changed and the added link, before anything is taken down."""
        blank = {self.changed: {"failure": None}} if self.changed else {}
        network = editing.update(network, "links", blank).with_probabilities(link_up=self.quality)
        if len(self.ends) == 2:
            grown = editing.add_link(network, str(editing.next_number(network.link_index)), *self.ends)
            network = grown.with_probabilities(link_up=self.added_quality)
        return network

    def _evaluated(self, name: str, problem: Reliability) -> Result | None:
        return jobs.outcome(
            f"failures.{name}",
            problem,
            lambda: jobs.solving(problem, time_limit=SECONDS),
            "Working",
            text.banner,
        )

    def verdict(self, base: Reliability) -> Scene:
        """Show the banner, and return the picture."""
        network, terminals = self.altered(base.network), base.network.terminals(base.terminals)
        stranded = self.outage.stranded(network, terminals)
        left = [id for id in terminals if id not in self.outage.nodes and id not in stranded]
        before = self._evaluated("before", base)
        if before and not left:
            text.banner("No terminal is left working.", "error")
        elif before and (
            after := self._evaluated("after", Reliability(self.outage.remainder(network), terminals=left))
            if self.active or stranded
            else before
        ):
            self._banner(before, after, [network.node_name(id) for id in stranded])
        return self._scene(network, base, stranded)

    def _banner(self, before: Result, after: Result, stranded: list[str]) -> None:
        was, now = before.unreliability or 0.0, after.unreliability or 0.0
        about = "about " * bool(before.interval or after.interval)
        figures = [Figure("Intact", say.nines(was)), Figure("Downtime a year, intact", say.downtime(was))]
        if self.active:
            who = "The rest" if stranded or self.outage.nodes else "Now"
            figures += [Figure(who, say.nines(now)), Figure("Downtime at that rate", say.downtime(now))]
        if stranded:
            text.banner(
                f"{say.listed(stranded, 5)} {'is' if len(stranded) == 1 else 'are'} cut off.",
                "error",
                figures,
            )
        elif not self.active:
            text.banner("Nothing is broken yet. Click links and nodes to fail them.", "", figures)
        else:
            change = f"goes from {say.chance(was)} to {about}{say.chance(now)}"
            factor = f": {now / was:,.3g} times as likely" if was and 1.05 < now / was < 1000 else ""
            text.banner(
                f"Nobody is cut off. The chance of a split {change}{factor}.",
                "warning" if now > was else "good",
                figures,
            )

    def _scene(self, network: Network, base: Reliability, stranded: list[str]) -> Scene:
        scene = (
            Scene.of(network, base.terminals)
            .paint_links(network.link_index, LinkLook("Working", GREY, 2.6))
            .with_risk_groups()
        )
        new = network.link_index.keys() - base.network.link_index.keys()
        scene.paint_links([*new, *filter(None, [self.changed])], LinkLook("Changed or added", TEAL, 4.2))
        scene.paint_links(self.outage.dead_links(network), LinkLook("Down", RED, 3.0, dashed=True))
        scene.paint_nodes(stranded, NodeLook("Cut off", AMBER, "triangle", 10))
        return scene.paint_nodes(self.outage.nodes, NodeLook("Node down", RED, "diamond", 10, hollow=True))

    def routes(self, routes: list[dict[str, Any]]) -> tuple[str, Table]:
        """A sentence and a table on which routes of a survivable design still stand."""
        name, standing = self.network.node_name, self.outage.routes_standing(self.network, routes)
        rows = [
            (
                f"{name(pair['source'])} – {name(pair['target'])}",
                sum(stands),
                len(stands),
                " | ".join(" → ".join(map(name, p)) for p, ok in zip(pair["paths"], stands) if ok),
            )
            for pair, stands in sorted(standing, key=lambda item: sum(item[1]))
        ]
        kept, none = sum(row[1] for row in rows), sum(not row[1] for row in rows)
        planned = sum(row[2] for row in rows)
        caption = f"{kept:,} of {planned:,} planned routes stand; {say.counted(none, 'pair')} with none."
        return caption, Table(
            "Routes standing",
            {"Pair": str, "Standing": say.number, "Planned": say.number, "Routes": str},
            rows,
        )
