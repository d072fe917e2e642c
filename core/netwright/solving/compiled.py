"""Compiled kernels, and a clock that stands still while they compile."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event, types

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)  # type: ignore[call-overload]
    if typed_call := getattr(dispatcher, "get_call_template", None):
        # Numba would compile a callee afresh for each constant passed to it: a third of the first run.
        dispatcher.get_call_template = lambda args, kws: typed_call(tuple(map(types.unliteral, args)), kws)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk (in the user's cache folder if the install is read-only).

    Kernels release the interpreter lock, so another thread can raise the stop flag that long ones poll.
    """
    return _compiled(function, cache=True, nogil=True)


def inlined(function: Function) -> Function:
    """A helper that exists only inside the kernels that call it."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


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
