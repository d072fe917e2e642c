import functools
import random

import pytest

from netwright import InputError, ThreeState, solve
from netwright.problems.three_state.kind import best_heights

FIGURE_6 = {
    100: "5554444444 5555554444 6555555554 6655555555 6665555555 "
    "6666555555 6666665555 7666666555 7666666655 7666666666",
    1000: "5554444444 5555555444 5555555554 5555555555 5555555555 "
    "6555555555 6555555555 6555555555 6655555555 6655555555",
}


@functools.cache
def every_circuit(count, q, s):
    found = {(q, s)} if count == 1 else set()
    for size in range(1, count // 2 + 1):
        for a, b in every_circuit(size, q, s):
            for c, d in every_circuit(count - size, q, s):
                found |= {(a * c, b + d - b * d), (a + c - a * c, b * d)}
    return found


@pytest.mark.parametrize("seed", range(20))
def test_all_methods_agree_with_enumeration(seed):
    rng = random.Random(seed)
    q, s = (rng.choice([0.0, 0.001, 0.1, rng.uniform(0, 0.45), rng.uniform(0, 0.45)]) for _ in range(2))
    layout = rng.choice(["two-stage", "parallel-of-series", "series-of-parallel"])
    problem = ThreeState(components=rng.randint(1, 18), open=q, short=s, layout=layout)
    best = solve(problem, method="enumerate").objective
    for method in ("auto", "improve"):
        result = solve(problem, method=method)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-9, abs=0))
    assert solve(problem, method="continuous").objective >= best * (1 - 1e-9)
    nested = solve(ThreeState(components=7, open=q, short=s, layout="nested"))
    assert nested.objective == pytest.approx(min(map(sum, every_circuit(7, q, s))), rel=1e-9, abs=0)


def test_figure_6_holds_but_for_two_cells():
    differences = []
    for scale, rows in FIGURE_6.items():
        grid = [step / scale for step in range(1, 11)]
        for q, ours, printed in zip(grid, best_heights(20, grid, grid), rows.split()):
            differences += [
                (q, s, height) for s, height, cell in zip(grid, ours, printed) if height != int(cell)
            ]
    assert differences == [(0.1, 0.02, 7), (0.002, 0.007, 4)]


def test_example_5_1():
    result = solve(
        ThreeState(components=20, open=0.1, short=0.1, layout="parallel-of-series"), method="continuous"
    )
    assert (result.status, result.details["groups"], round(result.objective, 7)) == (
        "feasible",
        [4, 4, 3, 3, 3, 3],
        0.0048311,
    )


def test_parts_must_be_able_to_work():
    with pytest.raises(InputError, match="below 1"):
        ThreeState(components=3, open=0.5, short=0.5)
