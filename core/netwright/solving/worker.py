"""Solving in another process, so that a page stays alive and Stop always works."""

from __future__ import annotations

import gc
import math
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from netwright.errors import InputError
from netwright.solving.clock import clock

# A task takes `on_progress` and `stop` as keywords. It must be importable, not defined in a page.
Task = Callable[..., Any]
STOP, SOLVING, COMPILING = range(3)
STOP_GRACE_SECONDS = 0.6
POLL_SECONDS = 0.02
STATUS_SECONDS = 0.1
NICENESS = 10  # so that pages stay quick while every core solves
_SPAWN = multiprocessing.get_context("spawn")


class _Status:
    """Shared numbers. An Event would not do for Stop: killing a process that holds its lock blocks the other."""

    def __init__(self) -> None:
        self.shared = _SPAWN.RawArray("d", 3)

    def is_set(self) -> bool:
        return bool(self.shared[STOP])


def explain(error: BaseException) -> str:
    """A message for the user. Anything but bad input is a defect, and leaves its traceback in the log."""
    if isinstance(error, InputError):
        return str(error)
    traceback.print_exception(error)
    return f"The solver failed ({type(error).__name__}: {error}). Your work is safe."


def _attend(status: _Status, began: list[float]) -> None:
    """Publish how long the task has been solving, and exit with the parent."""
    parent = multiprocessing.parent_process()
    while parent and parent.is_alive():
        status.shared[SOLVING], status.shared[COMPILING] = max(0.0, clock() - began[0]), clock.paused
        parent.join(STATUS_SECONDS)
    os._exit(0)


def _serve(pipe: Any, status: _Status) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    began = [math.inf]
    threading.Thread(target=_attend, args=(status, began), daemon=True).start()
    gc.set_threshold(50_000)  # the compiler makes millions of objects, and frequent collections slow it
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv()
            began[0] = clock()
            try:
                ending = "done", task(on_progress=lambda value: pipe.send(("progress", value)), stop=status)
            except Exception as error:
                ending = "failed", explain(error)
            began[0], status.shared[SOLVING] = math.inf, 0.0
            pipe.send(ending)


class Worker:
    def __init__(self) -> None:
        self.status = _Status()
        self.pipe, theirs = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=(theirs, self.status), daemon=True)
        self.process.start()
        theirs.close()

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Job:
    """A task in progress. `latest` is its newest interim value, and in the end its outcome."""

    def __init__(self) -> None:
        self.latest: Any = None
        self.error: str | None = None
        self.finished = threading.Event()
        self.stopped_at: float | None = None
        self.yielded_at: float | None = None  # when it was told to make way, and start again later
        self.worker: Worker | None = None

    @property
    def seconds(self) -> float:
        """Spent solving; not waiting, loading or compiling."""
        return worker.status.shared[SOLVING] if (worker := self.worker) else 0.0

    @property
    def preparing(self) -> bool:
        worker = self.worker
        return worker is not None and (bool(worker.status.shared[COMPILING]) or not self.seconds)

    def is_set(self) -> bool:
        """Whether Stop was pressed; this lets a job serve as its own task's stop signal."""
        return self.stopped_at is not None

    def stop(self) -> None:
        """Ask the task to wrap up. If it does not at once, its process is killed and `latest` stands."""
        self.stopped_at = self.stopped_at or time.monotonic()

    def follow(self, worker: Worker, task: Task) -> bool:
        """Relay the worker's messages until the task ends; returns whether the worker can be used again."""
        worker.status.shared[STOP] = 0
        try:
            worker.pipe.send(task)
            while (
                time.monotonic()
                < (told := self.stopped_at or self.yielded_at or math.inf) + STOP_GRACE_SECONDS
            ):
                worker.status.shared[STOP] = told < math.inf
                if worker.pipe.poll(POLL_SECONDS):
                    what, value = worker.pipe.recv()
                    if what == "failed":
                        self.error = value
                    else:
                        self.latest = value
                    if what != "progress":
                        self.yielded_at = self.yielded_at if told < math.inf else None  # it ended by itself
                        return True
        except (EOFError, OSError):
            self.error = (
                "The solver's process ended unexpectedly, perhaps for lack of memory. Your network is unchanged; "
                "try again, or try a smaller problem."
            )
        return False


def in_thread(task: Task) -> Job:
    """Run here a task that only waits on other jobs, as a sweep does."""
    job = Job()

    def work() -> None:
        try:
            job.latest = task(on_progress=lambda value: setattr(job, "latest", value), stop=job)
        except Exception as error:
            job.error = explain(error)
        job.finished.set()

    threading.Thread(target=work, daemon=True).start()
    return job
