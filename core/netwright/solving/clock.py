"""The solving clock, which stands still while kernels compile."""

import threading
import time


class SolvingClock:
    """Seconds, not counting pauses: a first run gets as much solving time as any later one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._paused_at = 0.0
        self._paused_for = 0.0

    def pause(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._paused_at = time.monotonic()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._paused_for += time.monotonic() - self._paused_at

    @property
    def paused(self) -> bool:
        return self._depth > 0

    def __call__(self) -> float:
        with self._lock:
            return (self._paused_at if self._depth else time.monotonic()) - self._paused_for


clock = SolvingClock()
