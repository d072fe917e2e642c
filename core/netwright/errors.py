"""The errors Netwright raises on purpose."""


class InputError(ValueError):
    """Bad input. The message names the place and the remedy, and is fit to show to a user."""


class CheckFailed(RuntimeError):
    """A method's answer did not pass the independent checker: a defect in Netwright, not in the input."""


def require(condition: object, fault: str) -> None:
    """A checker's assertion; unlike `assert`, it survives `python -O`."""
    if not condition:
        raise CheckFailed(f"The answer failed its check: {fault}.")
