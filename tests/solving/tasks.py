"""Tasks for worker processes, which must be able to import them."""

import os
import time


def stubborn(on_progress, stop):
    on_progress(os.getpid())
    time.sleep(600)


def polite(on_progress, stop):
    on_progress("started")
    while not stop.is_set():
        time.sleep(0.01)
    return "wrapped up"


def crash(on_progress, stop):
    os._exit(9)


def quick(on_progress, stop):
    return time.monotonic()
