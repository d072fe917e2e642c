"""Writing figures as Markdown."""

import math
from collections.abc import Iterable, Sequence


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], conclusion: str = "") -> str:
    rule = ["---", *["---:"] * (len(headers) - 1)]
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (headers, rule, *rows)]
    return "\n".join([*lines, "", conclusion]).strip()


def duration(seconds: float) -> str:
    return (
        f"{1000 * seconds:.2f} ms"
        if seconds < 0.01
        else f"{_short(1000 * seconds)} ms"
        if seconds < 1
        else f"{seconds:.1f} s"
    )


def memory(megabytes: float) -> str:
    return f"{megabytes:,.0f} MB"


def times(ratio: float) -> str:
    return f"{_short(ratio)}×"


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 1 else f"{value:.2f}"


def verdict(met: bool) -> str:
    return "**Met.**" if met else "**Missed.**"


def require_agreement(name: str, ours: float | None, theirs: float) -> None:
    if ours is None or not math.isclose(ours, theirs, rel_tol=1e-9):
        raise SystemExit(f"{name}: Netwright answers {ours!r} and the other {theirs!r}.")
