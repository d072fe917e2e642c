"""The integer quadratic program of section 3.4 in chapter 5 of Ferreira's thesis.

    p[v] = 1 if node v is protected;  m[v, k] = 1 if v lies in component k;  s[k] = the size of k, squared.

    minimise    sum of s[k]
    subject to  sum of p[v] = budget
                p[v] + sum over k of m[v, k] = 1                for each node v
                m[u, k] + sum over j != k of m[v, j] <= 1       for each link uv and each k
                s[k] >= (2j + 1) size(k) - j (j + 1)            for each whole j

The last rows write the square of a whole number exactly, as the greatest of its secants. For the largest
component there is one s, with s >= size(k) for every k.
"""

import math

import numpy as np

from netwright.errors import InputError
from netwright.problems.protect.instance import Instance
from netwright.solving.linear import check_size
from netwright.solving.scip import BranchAndCut, Row, at_least

VARIABLES_PER_TERM = 10  # a row's term costs the solver about a tenth of what a variable does
LP_TOLERANCE = 1e-6


class _Assignment(BranchAndCut):
    def __init__(self, instance: Instance, *, squares: bool, relaxed: bool = False) -> None:
        super().__init__(instance.run)
        count, parts = instance.count, instance.count - instance.budget
        self.instance, self.least, self.value = instance, 0.0, math.inf
        self.step = 0.0 if relaxed else 1.0
        protect = self.add_variables(np.zeros(count))
        member = self.add_variables(np.zeros(count * parts), integer=not relaxed).reshape(count, parts)
        sizes = self.add_variables(np.ones(parts if squares else 1), integer=False, most=parts**2)
        self.fix(protect[instance.forced], 1)
        self.fix(protect[~instance.forced & ~instance.free], 0)
        self.require(at_least(protect, instance.budget), most=instance.budget)
        for node in range(count):
            self.require(at_least([node, *member[node]], 1), most=1)
        secants = [(2 * j + 1, j * (j + 1)) for j in range(parts)] if squares else [(1, 0)]
        for part in range(parts):
            size = sizes[part if squares else 0]
            for slope, offset in secants:
                self.require(Row([size, *member[:, part]], [1] + [-slope] * count, -offset))
            for u, v in instance.pairs.tolist():
                elsewhere = np.delete(member[v], part)
                self.require(Row([member[u, part], *elsewhere], [1] * parts, -math.inf), most=1)
        self._sizes = sizes

    def ceiling(self) -> float:
        return self.value

    def report_bound(self, bound: float) -> None:
        self.least = max(self.least, bound)

    def accept(self, values: np.ndarray) -> None:
        total = values[self._sizes].sum()
        self.value = round(total) if self.step else total
        self.instance.submit(values[: self.instance.count] > 0.5)

    def bound(self) -> float:
        """Solve, and return what the objective is proven not to be below."""
        if not self.solve():
            return self.least
        return self.value if self.step else self.value * (1 - LP_TOLERANCE)


def quadratic(instance: Instance) -> None:
    """The upper bound (the least largest component), the lower bound (only protections whole), then the program."""
    run = instance.run
    if not instance.uniform:
        raise InputError("The method 'quadratic' needs equal weights and attack likelihoods; use 'auto'.")
    terms = (instance.count + len(instance.pairs)) * (instance.count - instance.budget) ** 2
    check_size(terms // VARIABLES_PER_TERM)
    with run.phase(share=1.0 if instance.largest else 0.25):
        largest = _Assignment(instance, squares=False).bound()
        run.details["upper_bound"] = None if run.design is None else run.score
        if instance.largest:
            run.raise_bound(min(largest, run.score))
    for relaxed in () if instance.largest else (True, False):
        with run.phase(share=0.2 if relaxed else 1.0):
            bound = instance.loss_of_squares(_Assignment(instance, squares=True, relaxed=relaxed).bound())
            run.details.setdefault("lower_bound", bound)
            run.raise_bound(min(bound, run.score))
