import subprocess
import sys
import time

import psutil
import pytest

from netwright import InputError, Reliability, solve
from netwright.solving.worker import Workers
from tests.oracles import network_of
from tests.solving import tasks


@pytest.fixture(scope="module")
def workers():
    with Workers() as pool:
        yield pool


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_stopping_one_job_leaves_another_running(workers):
    first, second = workers.start(tasks.polite), workers.start(tasks.polite)
    eventually(lambda: first.latest and second.latest)
    first.stop()
    assert first.finished.wait(30)
    assert (first.latest, second.finished.is_set()) == ("wrapped up", False)
    second.stop()
    assert second.finished.wait(30)


def test_a_task_that_ignores_stop_is_killed_and_its_last_report_stands(workers):
    job = workers.start(tasks.stubborn)
    eventually(lambda: job.latest)
    job.stop()
    assert job.finished.wait(30)
    assert job.error is None
    assert not psutil.pid_exists(job.latest)


def test_a_dead_worker_is_reported_and_replaced(workers):
    with pytest.raises(InputError, match="ended unexpectedly"):
        workers.submit(tasks.crash).result(60)
    assert workers.submit(solve, Reliability(network_of("a-b", 0.25))).result(90).unreliability == 0.25


def test_a_busy_worker_dies_with_a_killed_parent():
    script = (
        "import time; from netwright.solving.worker import Workers; from tests.solving import tasks\n"
        "job = Workers().start(tasks.stubborn)\n"
        "while not job.latest: time.sleep(0.02)\n"
        "print(job.latest, flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    eventually(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
