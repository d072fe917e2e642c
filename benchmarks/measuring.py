"""Timing one job in a fresh process, so that its peak memory is its own."""

import logging
import multiprocessing
import os
import statistics
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

MOST_REPEATS = 51
REPEAT_SECONDS = 1.0
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
Job = Callable[[], Any]


class Measured(NamedTuple):
    answer: Any
    seconds: float
    megabytes: float


def measure(job: Job, warm_up: Job | None = None, patience: float = 300) -> Measured | None:
    """Run `warm_up` (or the job) untimed, then the job for about a second; its time is the median.

    The process gets one thread, and on Linux one core. None means that it outlasted `patience` seconds.
    """
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_timed, args=(job, warm_up or job, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(patience) else None
    finally:
        process.kill()
        process.join()


def finished(job: Job, warm_up: Job | None = None) -> Measured:
    if (measured := measure(job, warm_up)) is None:
        raise TimeoutError("A job did not finish within five minutes.")
    return measured


def _timed(job: Job, warm_up: Job, sender: Connection) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # solvers print their logs from C
    logging.disable(logging.INFO)
    warm_up()
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS and len(times) < MOST_REPEATS:
        started = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - started)
    sender.send(Measured(answer, statistics.median(times), _peak_megabytes()))


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # there, getrusage would count the parent's peak too
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2
