"""Compiled kernels, and a clock that stands still while they compile."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

NEVER_STOP = np.zeros(1, np.uint8)


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk (in the user's cache folder if the install is read-only).

    Kernels release the interpreter lock, so another thread can raise the stop flag that long ones poll.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A helper that exists only inside the kernels that call it."""
    return cast(
        Function, numba.njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True)(function)
    )


class _SolvingClock(event.Listener):
    """Seconds, not counting compilation: a first run gets as much solving time as any later one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._paused_at = 0.0
        self._paused_for = 0.0

    def on_start(self, _: object) -> None:
        with self._lock:
            if self._depth == 0:
                self._paused_at = time.monotonic()
            self._depth += 1

    def on_end(self, _: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._paused_for += time.monotonic() - self._paused_at

    def __call__(self) -> float:
        with self._lock:
            return (self._paused_at if self._depth else time.monotonic()) - self._paused_for


clock = _SolvingClock()
event.register("numba:compiler_lock", clock)
