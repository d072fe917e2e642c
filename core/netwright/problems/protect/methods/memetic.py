"""The search for large networks: a population of annealed plans, recombined, on every core."""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

import numpy as np

from netwright.problems.protect.instance import Instance
from netwright.problems.protect.methods.annealing import add_back, anneal
from netwright.problems.protect.methods.crossover import best_child
from netwright.problems.protect.methods.removal_costs import workspace
from netwright.solving.machine import cores
from netwright.solving.randomness import new_state

POPULATION = 10
FRESH_SHARE = 0.25
EFFORT_GROWTH = 0.04  # each anneal gets this share of all effort so far, so longer limits anneal slower
MOST_THREADS = 8


class Search:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.random = instance, instance.run.random
        self.population: list[tuple[float, np.ndarray]] = []
        self.spent = 0.0
        if instance.run.earlier:
            self.population.append((instance.run.score, instance.best))
        self._real = workspace(instance.weight, instance.attack)[1]

    def built(self, start: np.ndarray, noise: float, favoured: np.ndarray | float = 0.0) -> np.ndarray:
        """Add nodes back from a plan that protects too many. From all nodes, this passes a vertex cover."""
        instance = self.instance
        bias = self.random.lognormal(favoured, noise, instance.count) * (
            1 + instance.degrees
        ) ** self.random.uniform(0, 0.7)
        bias[instance.forced] = math.inf
        start = (start & instance.free) | instance.forced
        return add_back(instance.first, instance.heads, self._real, start, bias, instance.budget)

    def _offspring(self) -> tuple[np.ndarray, float]:
        """A plan to anneal, and how hot to start, as a share of the typical swap."""
        if len(self.population) < POPULATION or self.random.random() < FRESH_SHARE:
            heat = math.exp(self.random.uniform(math.log(0.03), math.log(1.0)))
            return self.built(self.instance.free, self.random.uniform(0.01, 0.5)), heat
        picks = (self.random.random(2) ** 2 * len(self.population)).astype(int)
        one, other = (self.population[pick][1] for pick in picks)
        heat = math.exp(self.random.uniform(math.log(0.02), math.log(0.5)))
        return self.built(one | other, 0.3, 2.0 * (one & other)), heat

    def _launch(self, pool: ThreadPoolExecutor, flag: np.ndarray) -> Future[np.ndarray]:
        instance, best = self.instance, self.instance.run.score
        plan, heat = self._offspring()
        effort = max(40.0 * instance.count + 20_000, EFFORT_GROWTH * self.spent)
        self.spent += effort
        weight, attack = float(instance.weight.mean()) or 1.0, float(instance.attack.mean())
        size = max(1.0, best / weight)
        coldest = 0.3 * weight * attack * max(1.0, size / 20)
        hottest = max(coldest, heat * weight * attack * 4 * size**1.5)
        limit = max(1.0, best - 1) if instance.largest else math.inf
        rebate = 0.0 if instance.uniform else best
        arrays = (
            instance.first,
            instance.heads,
            *workspace(instance.weight, instance.attack),
            instance.free,
            plan,
        )
        return pool.submit(
            anneal, *arrays, rebate, limit, hottest, coldest, effort, new_state(self.random), flag
        )

    def _admit(self, plan: np.ndarray) -> None:
        """A plan competes with its near twin if it has one, which keeps the population varied."""
        loss = self.instance.submit(plan)
        near = max(1, self.instance.budget // 10)
        twins = [i for i, (_, other) in enumerate(self.population) if (plan & ~other).sum() < near]
        if twins and loss > self.population[twins[0]][0]:
            return
        rest = [member for i, member in enumerate(self.population) if i not in twins]
        self.population = sorted([(loss, plan), *rest], key=lambda member: member[0])[:POPULATION]

    def _admit_with_children(self, plan: np.ndarray) -> None:
        """Even a poor plan may be the best in some region, which each member can then take over."""
        for loss, member in [] if self.instance.largest else list(self.population):
            child = best_child(self.instance, member, plan)
            if (child != member).any() and self.instance.submit(child) < loss:
                self._admit(child)
        self._admit(plan)

    @contextmanager
    def meanwhile(self) -> Iterator[None]:
        """Search on the other cores while the block runs."""
        over = threading.Event()
        with ThreadPoolExecutor(1) as pool:
            searching = pool.submit(self.improve, until=over)
            try:
                yield
            finally:
                over.set()
                searching.result()

    def improve(self, anneals: float = math.inf, until: threading.Event | None = None) -> None:
        """Run so many anneals, or until the time is up or the bound is met. With `until`, a core is left free."""
        run, flag = self.instance.run, np.zeros(1, np.uint8)
        # A counted search gives the same plan for the same seed, which racing threads would not.
        width = max(1, min(MOST_THREADS, cores()) - bool(until)) if anneals == math.inf else 1
        running: set[Future[np.ndarray]] = set()
        with ThreadPoolExecutor(width) as pool:
            try:
                while running or (anneals > 0 and not flag[0]):
                    while len(running) < width and anneals > 0 and not flag[0]:
                        running.add(self._launch(pool, flag))
                        anneals -= 1
                    done, running = wait(running, 0.02, FIRST_COMPLETED)
                    for future in done:
                        self._admit_with_children(future.result())
                    flag[0] = run.expired() or run.proven or bool(until and until.is_set())
            finally:
                flag[0] = 1
