"""A target, and the designs that meet it."""

from collections import Counter
from contextlib import suppress

import numpy as np

from netwright import quantities as say
from netwright.model.services import MEETS
from netwright.problems.cheapest.problem import Cheapest
from netwright.problems.upgrading.moves import Upgrader
from netwright.reliability.assess import assess
from netwright.reliability.check import chance_fields
from netwright.reliability.cuts import Cut, disjoint_shares
from netwright.reliability.diagnosis import by_kind, element_names
from netwright.reliability.exact.evaluation import exact_chance
from netwright.reliability.floors import least_failure
from netwright.reliability.services.assess import service_fields
from netwright.reliability.services.sampling import Losses
from netwright.reliability.services.sentences import misses_clause, service_name
from netwright.reliability.system import Chance, TooLarge
from netwright.solving.run import Impossible, Interrupted, Run
from netwright.solving.scip import cost_step

CUTS_SUMMED = 40


class Goal(Upgrader):
    def __init__(self, problem: Cheapest, run: Run) -> None:
        super().__init__(problem.network, problem.terminals, run, problem.services)
        self.problem, self.allowed = problem, problem.allowed * MEETS
        self.most_score = Chance(1 - self.allowed, self.allowed).score
        self.limits = np.array([s.allowed for s in problem.services] or [problem.allowed], float) * MEETS
        self.step = cost_step(self.prices)
        self.best = self.existing

    def meets(self, chosen: np.ndarray) -> bool:
        """Exactly; a search that meets a design too wide to evaluate cannot go on."""
        if (score := self.score(chosen)) is None:
            self.run.give_up(
                "The search reached designs too densely meshed to evaluate exactly, and stopped."
            )
            raise Interrupted
        return bool((self.losses(chosen) <= self.limits).all()) if self.services else score <= self.most_score

    @property
    def budget(self) -> float:
        """The most that a better design than the best can cost."""
        return self.run.score - 0.99 * self.step if self.step else self.run.cutoff

    def submit(self, chosen: np.ndarray) -> None:
        """Offer a design that meets the target."""
        chosen = self.trimmed(chosen)
        if self.run.offer(self.ids(chosen), float(self.prices @ chosen)):
            self.best = chosen

    def shed(self, chosen: np.ndarray, costs: np.ndarray) -> np.ndarray:
        """Drop bought links, dearest first, while the target is still met; and submit the result."""
        self.submit(chosen)
        chosen = chosen.copy()
        bought = np.flatnonzero(chosen & (self.prices > 0))
        for link in bought[np.argsort(-costs[bought])]:
            self.run.checkpoint()
            chosen[link] = False
            chosen[link] = self.score(chosen) is None or not self.meets(chosen)
        self.submit(chosen)
        return self.trimmed(chosen)

    def require_reachable(self, patient: bool) -> None:
        """Raise Impossible if the whole network is shown to miss the target: by its cuts, or if `patient` exactly."""
        if self.services:
            return self._require_services_reachable()
        self.require_joinable()
        cuts = self.cuts(
            self.usable, CUTS_SUMMED if patient or self.system.link_count < 2000 else 1, with_groups=True
        )
        missed = disjoint_shares(cuts, self.whole.failure).sum() > self.allowed * MEETS
        if not missed and patient:
            with suppress(TooLarge), self.run.phase(0.6):
                missed = exact_chance(self.whole, self.run).down > self.allowed
        if not missed:
            return None
        network, (advice, limit) = self.network, self._obstacle(cuts[0])
        fields = chance_fields(assess(network, network.terminals(self.problem.terminals)))
        reach = ("about " if "interval" in fields else "") + say.availability(
            fields["unreliability"], fields["reliability"]
        )
        nines = say.nines(fields["unreliability"])
        raise Impossible(
            f"Even with every link bought the network reaches only {reach} ({nines}). {advice}",
            links=tuple(
                e.id
                for e in network.links
                if e.id in limit["links"] or {*e.risk_groups} & {*limit["risk_groups"]}
            ),
            nodes=tuple(limit["nodes"]),
            **fields,
        )

    def _require_services_reachable(self) -> None:
        losses = self.losses(self.usable | self.existing)
        if losses is None or (losses <= self.limits).all():
            return
        problem, network = self.problem, self.network
        fields = service_fields(problem.services, Losses(losses), hubs=bool(problem.hubs))
        missed = sorted(
            (row for row in fields["details"]["services"] if row["misses"]),
            key=lambda row: -row["unreliability"],
        )
        names = [
            f"{service_name(network, row)} ({say.availability(row['unreliability'])} at best)"
            for row in missed
        ]
        raise Impossible(
            f"Even with every link bought, {misses_clause(fields['details']['services'])}: {say.listed(names, 4)}. "
            "Add candidate links there, make the weak parts more reliable, or lower those targets.",
            nodes=tuple(dict.fromkeys(row.get("site") or row["target"] for row in missed)),
            **fields,
        )

    def _obstacle(self, weakest: Cut) -> tuple[str, dict[str, list[str]]]:
        """What would help, and the elements to highlight."""
        network = self.network
        frail = {id: q for id in network.terminals(self.problem.terminals) if (q := network.node(id).failure)}
        own = Chance.all_up(frail.values())
        if own.down > self.allowed:
            return (
                f"The terminals' own failures allow at most {say.availability(own.down)}, whatever the links; "
                "make those nodes more reliable, or lower the target."
            ), {"links": [], "nodes": list(frail), "risk_groups": []}
        limit = by_kind(network, weakest.elements)
        return (
            f"Its weakest cut is {say.listed(element_names(network, limit), 4)}, down with probability "
            f"{say.chance(weakest.probability)}; add links {'round' if limit['nodes'] else 'across'} it."
        ), limit

    def fewest_links(self) -> int:
        """The least link count whose best possible reliability could meet the target."""
        if not self.joiner.spanning:
            return len(self.system.terminals) - 1
        count, failure = self.system.node_count, float(self.system.link_failure.min(initial=1))
        copies = max(Counter(map(tuple, np.sort(self.system.ends).tolist())).values(), default=1)
        links = count - 1
        while (
            links < self.system.link_count
            and least_failure(count, links, failure, copies) > self.allowed * MEETS
        ):
            links += 1
        return links
