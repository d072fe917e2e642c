import subprocess
import sys
import time

import psutil
import pytest

from netwright import InputError, Reliability, solve
from netwright.solving import queue
from netwright.solving.queue import Workers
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
        "import time; from netwright.solving.queue import Workers; from tests.solving import tasks\n"
        "job = Workers().start(tasks.stubborn)\n"
        "while not job.latest: time.sleep(0.02)\n"
        "print(job.latest, flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    eventually(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


@pytest.fixture
def one_core(monkeypatch):
    monkeypatch.setattr(queue, "SHORT_SECONDS", 0.2)
    made = queue.Queue(1)
    yield made
    made.close()


def test_short_jobs_pass_long_ones_which_then_carry_on_and_processes_stay_few(one_core):
    others = set(psutil.Process().children())
    long = [one_core.start(tasks.polite, owner) for owner in "abc"]
    short = one_core.start(tasks.quick, "d")
    assert [one_core.place(job) for job in (*long, short)] == [None, None, 1, 2]
    assert short.finished.wait(60) and not any(job.finished.is_set() for job in long)
    assert (
        len(
            [
                child
                for child in set(psutil.Process().children()) - others
                if "spawn_main" in str(child.cmdline())
            ]
        )
        <= 2
    )
    while running := [job for job in long if not job.finished.is_set()]:
        eventually(lambda: any(job.seconds for job in running))
        job = max(running, key=lambda job: job.seconds)
        job.stop()
        assert job.finished.wait(30) and job.error is None


def test_an_owner_with_many_jobs_does_not_hold_up_another(one_core):
    greedy = [one_core.start(tasks.quick, "a") for _ in range(8)]
    other, dropped = one_core.start(tasks.quick, "b"), one_core.start(tasks.crash, "a")
    assert one_core.place(other) == 1
    dropped.stop()
    assert all(job.finished.wait(60) for job in (*greedy, other, dropped))
    assert (dropped.error, dropped.latest) == (None, None)
