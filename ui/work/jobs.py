"""Work that runs outside the page's script, so that reruns and page changes do not abort it."""

import functools
import threading
from collections.abc import Callable
from typing import Any

import streamlit as st

from netwright.problems import catalogue, warm_up
from netwright.solving import worker
from netwright.solving.worker import Job, Workers
from netwright.studies import sweeps
from ui.showing import text
from ui.work import hosting, refresh, session
from ui.work.workspace import Task

PATIENCE_SECONDS = 0.7  # a job this quick shows its answer at once, with no progress display
_starting = threading.Lock()


@functools.cache
def _workers() -> Workers:
    return Workers(warm_up.essentials, chore=warm_up.everything)


def workers() -> Workers:
    with _starting:
        return _workers()


def calling(function: Callable[..., Any], *arguments: Any, **options: Any) -> Job:
    return workers().start(functools.partial(function, *arguments, **options))


def solving(problem: Any, **options: Any) -> Job:
    return calling(catalogue.solve, problem, **options)


def sweeping(*arguments: Any, **options: Any) -> Job:
    """A sweep, on the cluster that the studio was started with, or else on its own workers."""
    if address := hosting.options.scheduler:
        return worker.in_thread(functools.partial(sweeps.sweep_on, address, *arguments, **options))
    return worker.in_thread(functools.partial(sweeps.sweep, *arguments, executor=workers(), **options))


def restart(name: str, request: Any, job: Job) -> None:
    """Keep this job under the name, and stop the one that was there."""
    extras = session.workspace().extras
    if name in extras:
        extras[name].job.stop()
    extras[name] = Task(request, job)
    job.finished.wait(PATIENCE_SECONDS)


def ensure(name: str, request: Any, start: Callable[[], Job]) -> Job:
    """The job under this name for this request, started if need be in place of an outdated one."""
    extras = session.workspace().extras
    if name not in extras or extras[name].request != request:
        restart(name, request, start())
    return extras[name].job


def outcome(
    name: str, request: Any, start: Callable[[], Job], doing: str, show: Callable[[str], None] = text.notice
) -> Any:
    """The value of a background job; None, with a word on why, while it runs or if it failed."""
    job = ensure(name, request, start)
    if refresh.running(job):
        show(f"{doing}…")
        return None
    if job.error:
        text.notice(job.error, "error")
        if st.button("Try again", key=f"{name}.retry"):
            del session.workspace().extras[name]
            st.rerun()
    return None if job.error else job.latest
