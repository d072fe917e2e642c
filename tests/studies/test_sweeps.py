import csv
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from netwright import Cheapest, InputError, Protection, sweep
from netwright.model import generators
from netwright.solving.ranges import evenly
from netwright.studies.cluster import LOST, sweep_on
from tests.oracles import network_of

TRIANGLE = "source,target,cost,reliability\na,b,1,0.9\nb,c,2,0.9\nc,a,3,0.9\n"


def test_a_failed_point_loses_no_others(cli, write, tmp_path):
    code, document, _ = cli(
        "sweep",
        "maximize",
        write(TRIANGLE),
        "--vary",
        "budget",
        "--values=-1,1,3,6",
        "--json",
        "--output",
        tmp_path / "s.csv",
    )
    assert (code, [point["status"] for point in document["points"]]) == (
        0,
        ["error", "infeasible", "optimal", "optimal"],
    )
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert float(rows[3]["reliability"]) == pytest.approx(0.972)


def test_points_run_on_a_real_dask_cluster(cli, write):
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        options = [
            "--vary",
            "link-up",
            "--from",
            0.5,
            "--to",
            1,
            "--points",
            2,
            "--scheduler",
            cluster.scheduler_address,
        ]
        points = cli("sweep", "reliability", write("from,to\na,b\nb,c\n"), *options, "--json")[1]["points"]
        assert cluster.scheduler.n_tasks == 2
    assert [point["reliability"] for point in points] == [0.25, 1]


def test_stop_keeps_the_points_that_are_done():
    stop = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        problem = Protection(generators.ring(9), budget=1)
        points = sweep(
            problem,
            "budget",
            range(9),
            executor=pool,
            parallel=1,
            on_progress=lambda _: stop.set(),
            stop=stop,
        )
    assert [point.result.objective for point in points] == [9]


def test_varying_one_form_of_the_target_clears_the_other():
    with ThreadPoolExecutor(1) as pool:
        points = sweep(
            Cheapest(network_of("a-b a-b", 0.1), target=0.5), "max_failure", [0.1, 0.01], executor=pool
        )
    assert [point.result.cost for point in points] == [1, 2]


def test_ranges_and_parameters_are_checked():
    assert evenly(1, 100, 3, log=True) == [1, 10, 100]
    assert evenly(1, 3, 10, whole=True) == [1, 2, 3]
    with pytest.raises(InputError, match="budget"):
        sweep(Protection(generators.ring(4), budget=1), "colour", [1])


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's process and address, with one worker."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, options = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    commands = (["scheduler", "--port", str(port)], ["worker", address, "--nthreads", "1", "--no-nanny"])
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *words, *options], cwd=tmp_path) for words in commands
    ]
    from distributed import Client

    with Client(address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(1)
    yield processes[0], address
    for process in processes:
        process.kill()
        process.wait()


def test_on_a_cluster_stop_ends_the_running_point_and_a_killed_scheduler_the_sweep(cluster):
    scheduler, address = cluster
    hard, stop = Protection(generators.grid(30, 30), budget=1), threading.Event()
    options = {"method": "memetic", "time_limit": 600}

    def after_the_first(action):
        return lambda points: len(points) == 1 and threading.Timer(1, action).start()

    stopped = sweep_on(
        address, hard, "budget", [0, 200, 201], on_progress=after_the_first(stop.set), stop=stop, **options
    )
    assert stopped[0].result.objective == 900
    # The one worker is free again, or this first point would never be done.
    points = sweep_on(
        address, hard, "budget", [0, 200, 201], on_progress=after_the_first(scheduler.kill), **options
    )
    assert [point.error for point in points] == [None, LOST, LOST]
