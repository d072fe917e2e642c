"""Running the page again when a job that it shows has moved on.

Only a hidden fragment is on a timer, and whole runs do all the drawing. A timed fragment that draws can fire
just after its page has gone, and Streamlit's front end then blanks the screen.
"""

import time
from typing import Any

import streamlit as st

from netwright.solving.worker import Job

POLL_SECONDS, SLOWEST_POLL_SECONDS = 0.3, 1.5
JOBS_AT_FULL_PACE = 2
NEWS_SECONDS = 0.55  # between runs for mere progress, which would otherwise take a core from the solver
CLOCK_SECONDS = 0.85
_ANY = object()


class _Watch:
    """The jobs that one run of a page showed as running, each with the value it showed."""

    def __init__(self, page: str, crowding: float) -> None:
        self.page, self.slot, self.crowding = page, st.container(), crowding
        self.shown: list[tuple[Job, Any]] = []
        self.began, self.has_clock = time.monotonic(), False

    def outdated(self) -> bool:
        age = (time.monotonic() - self.began) / self.crowding
        news = age > NEWS_SECONDS and any(
            value is not _ANY and job.latest is not value for job, value in self.shown
        )
        ended = any(job.finished.is_set() for job, _ in self.shown)
        return ended or news or (self.has_clock and age > CLOCK_SECONDS)

    def add(self, job: Job, news: bool) -> None:
        self.shown.append((job, job.latest if news else _ANY))
        if len(self.shown) > 1:
            return

        def tick() -> None:
            if st.session_state.watch is self and self.outdated():
                st.rerun()

        # Streamlit knows a fragment by this name. A late tick from another page must not find this one.
        tick.__qualname__ = f"tick.{self.page}"
        with self.slot:
            st.fragment(tick, run_every=min(SLOWEST_POLL_SECONDS, POLL_SECONDS * self.crowding))()


def begin(page: str, jobs: int) -> None:
    """Call at the same hidden place on every page. With many `jobs` on the server, progress is shown less often."""
    st.session_state.watch = _Watch(page, max(1.0, jobs / JOBS_AT_FULL_PACE))


def running(job: Job, clock: bool = False, *, news: bool = True) -> bool:
    """Whether the job still runs. If so, the page runs again at its end, its `news`, and with `clock` each second."""
    if job.finished.is_set():
        return False
    st.session_state.watch.add(job, news)
    st.session_state.watch.has_clock |= clock
    return True
