"""Probabilities as typed: always the probability of working, as a fraction or a percentage."""

from decimal import Decimal, InvalidOperation

from netwright.errors import InputError


def works_text(failure: float | None) -> str:
    return "" if failure is None else f"{(1 - Decimal(f'{failure:.6g}')).normalize():f}"


def failure_of(works: str | None) -> float | None:
    typed = str(works or "").strip()
    if not typed:
        return None
    try:
        value = Decimal(typed.rstrip("% ").replace(",", ".")) / (100 if typed.endswith("%") else 1)
        if 0 <= value <= 1:
            return float(1 - value)
    except (InvalidOperation, ArithmeticError):
        pass
    raise InputError(
        f"'{typed}' is not a probability of working; type one from 0 to 1, or a percentage like 99.9%."
    )
