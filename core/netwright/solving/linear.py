"""Compact integer models. One statement of a model serves both to solve it and to export it through PuLP."""

import math
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from netwright.errors import InputError
from netwright.solving.scip import Row

MOST_VARIABLES = 600_000  # about 1.5 GB in the solver


class Model(Protocol):
    def add_variables(
        self, costs: Sequence[float] | np.ndarray, integer: bool = ..., *, name: str = ..., most: float = ...
    ) -> np.ndarray: ...

    def fix(self, variables: Iterable[int], value: float) -> None: ...

    def require(self, row: Row, most: float | None = ...) -> None: ...


def check_size(variables: int) -> None:
    if variables > MOST_VARIABLES:
        raise InputError(
            f"The compact model would have about {variables:,} variables, and the limit is {MOST_VARIABLES:,}; "
            "use fewer terminals or links, or solve with the method 'auto'."
        )


class _PulpModel:
    """The only place that touches PuLP. Variables are called name_1, name_2 and so on."""

    def __init__(self) -> None:
        import pulp

        self._pulp, self.problem = pulp, pulp.LpProblem("netwright")
        self._variables: list[Any] = []
        self._costs: list[float] = []
        self._counts: dict[str, int] = {}

    def add_variables(
        self, costs: Sequence[float] | np.ndarray, integer: bool = True, *, name: str = "x", most: float = 1.0
    ) -> np.ndarray:
        first = len(self._variables)
        for cost in costs:
            self._counts[name] = self._counts.get(name, 0) + 1
            kind = "Integer" if integer else "Continuous"
            self._variables.append(self.problem.add_variable(f"{name}_{self._counts[name]}", 0, most, kind))
            self._costs.append(float(cost))
        return np.arange(first, len(self._variables))

    def fix(self, variables: Iterable[int], value: float) -> None:
        for index in variables:
            self.require(Row([index], [1], value), value)

    def require(self, row: Row, most: float | None = None) -> None:
        terms = self._pulp.LpAffineExpression(
            [(self._variables[i], float(c)) for i, c in zip(row.variables, row.coefficients)]
        )
        if row.least == most:
            self.problem += terms == most
            return
        if row.least > -math.inf:
            self.problem += terms >= row.least
        if most is not None:
            self.problem += terms <= most

    def text(self, suffix: str) -> bytes:
        terms = [(variable, cost) for variable, cost in zip(self._variables, self._costs) if cost]
        self.problem.setObjective(self._pulp.LpAffineExpression(terms))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"model{suffix}"
            (self.problem.writeLP if suffix == ".lp" else self.problem.writeMPS)(str(path))
            return path.read_bytes()


def exported(state: Callable[[Model], object], suffix: str) -> bytes:
    """The model that `state` builds, as an .lp or .mps file."""
    model = _PulpModel()
    state(model)
    return model.text(suffix)
