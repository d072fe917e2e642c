"""Solving in another process, so that a page stays alive and Stop always works."""

from __future__ import annotations

import functools
import gc
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any

from netwright.errors import InputError

# A task takes `on_progress` and `stop` as keywords. It must be importable, not defined in a page.
Task = Callable[..., Any]
WarmUp = Callable[[], object]
STOP_GRACE_SECONDS = 0.6
POLL_SECONDS = 0.02
IDLE_WORKERS = 3
_SPAWN = multiprocessing.get_context("spawn")


class _StopFlag:
    """A shared byte. An Event would not do: killing a process that holds its lock blocks the other."""

    def __init__(self) -> None:
        self.shared = _SPAWN.RawValue("b", 0)

    def is_set(self) -> bool:
        return bool(self.shared.value)


def explain(error: BaseException) -> str:
    """A message for the user. Anything but bad input is a defect, and leaves its traceback in the log."""
    if isinstance(error, InputError):
        return str(error)
    traceback.print_exception(error)
    return f"The solver failed ({type(error).__name__}: {error}). Your work is safe."


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _serve(pipe: Any, stop: _StopFlag, warm_up: WarmUp) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    gc.set_threshold(50_000)  # the compiler makes millions of objects, and frequent collections slow it
    warm_up()
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv()
            try:
                pipe.send(("done", task(on_progress=lambda value: pipe.send(("progress", value)), stop=stop)))
            except Exception as error:
                pipe.send(("failed", explain(error)))


class _Worker:
    def __init__(self, warm_up: WarmUp) -> None:
        self.stop = _StopFlag()
        self.pipe, theirs = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=(theirs, self.stop, warm_up), daemon=True)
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
        self.started = time.monotonic()
        self.finished = threading.Event()
        self.stopped_at: float | None = None

    def is_set(self) -> bool:
        """Whether Stop was pressed; this lets a job serve as its own task's stop signal."""
        return self.stopped_at is not None

    def stop(self) -> None:
        """Ask the task to wrap up. If it does not at once, its process is killed and `latest` stands."""
        self.stopped_at = self.stopped_at or time.monotonic()

    def follow(self, worker: _Worker, task: Task) -> bool:
        """Relay the worker's messages until the task ends; returns whether the worker can be used again."""
        worker.stop.shared.value = 0
        try:
            worker.pipe.send(task)
            while not self.stopped_at or time.monotonic() < self.stopped_at + STOP_GRACE_SECONDS:
                worker.stop.shared.value = self.is_set()
                if worker.pipe.poll(POLL_SECONDS):
                    what, value = worker.pipe.recv()
                    if what == "failed":
                        self.error = value
                    else:
                        self.latest = value
                    if what != "progress":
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


class _JobFuture(Future[Any]):
    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        threading.Thread(target=self._await, daemon=True).start()

    def _await(self) -> None:
        self._job.finished.wait()
        if self._job.error:
            self.set_exception(InputError(self._job.error))
        else:
            self.set_result(self._job.latest)

    def cancel(self) -> bool:
        """Stop the job. The future still completes, with the best so far."""
        self._job.stop()
        return False


class Workers(Executor):
    """Gives each running job a process of its own, and keeps a few warm between jobs.

    A new worker calls `warm_up` first. `chore` starts at once, in a further process that then joins the rest.
    """

    def __init__(self, warm_up: WarmUp = tuple, chore: Task | None = None) -> None:
        self._warm_up = warm_up
        self._lock = threading.Lock()
        self._idle = [_Worker(warm_up)]
        if chore:
            threading.Thread(target=self._run, args=(Job(), chore, _Worker(tuple)), daemon=True).start()

    def start(self, task: Task) -> Job:
        job = Job()
        threading.Thread(target=self._run, args=(job, task), daemon=True).start()
        return job

    def submit(self, task: Task, /, *args: Any, **kwargs: Any) -> Future[Any]:
        return _JobFuture(self.start(functools.partial(task, *args, **kwargs)))

    def _take(self) -> _Worker:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.process.is_alive()]
            return self._idle.pop() if self._idle else _Worker(self._warm_up)

    def _run(self, job: Job, task: Task, worker: _Worker | None = None) -> None:
        try:
            worker = worker or self._take()
            reusable = job.follow(worker, task)
            with self._lock:
                if reusable and len(self._idle) < IDLE_WORKERS:
                    self._idle.append(worker)
                    return
                worker.kill()
                if not self._idle and threading.main_thread().is_alive():
                    self._idle.append(_Worker(self._warm_up))
        except Exception as error:
            job.error = job.error or f"The solver's process could not be started ({error})."
        finally:
            job.finished.set()

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().kill()
