"""A real scheduler and two worker processes, all on the loopback interface."""

import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from numpy.testing import assert_allclose

from engine.errors import InputError
from engine.studies.maps import cluster
from engine.studies.maps.grid import grid_for
from engine.studies.maps.mapping import MapJob, calculate_map, on_cores
from engine.studies.maps.options import MapOptions
from tests.views.sites import street

PROJECT = street()
JOB = MapJob(PROJECT, grid_for(PROJECT, MapOptions(spacing=2)), ("day",))


@contextmanager
def dask(*words):
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    process = subprocess.Popen([sys.executable, "-m", "dask", *words, *loopback], stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def written(path):
    deadline = time.monotonic() + 120
    while not (path.exists() and path.read_text().endswith("}")):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return json.loads(path.read_text())


def test_a_cluster_gives_the_local_map_even_when_a_worker_is_killed(tmp_path, monkeypatch):
    from distributed import Client

    local = calculate_map(JOB, on_cores(1)).levels("day")
    with dask("scheduler", "--port", "0", "--scheduler-file", tmp_path / "scheduler.json") as scheduler:
        address = written(tmp_path / "scheduler.json")["address"]
        with monkeypatch.context() as impatient, cluster.on_cluster(address) as runner:
            impatient.setattr(cluster, "FIRST_WORKER_S", 0)
            with pytest.raises(InputError, match="has no workers"):
                calculate_map(JOB, runner)
        worker = ("worker", address, "--nthreads", "2", "--no-nanny", "--local-directory", tmp_path)
        with dask(*worker) as doomed, dask(*worker):
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            with cluster.on_cluster(address) as runner:
                assert_allclose(calculate_map(JOB, runner).levels("day"), local, atol=1e-3)
                survived = calculate_map(JOB, runner, lambda done, _: done == 5 and doomed.kill())
                assert doomed.wait(10) == -9
                assert_allclose(survived.levels("day"), local, atol=1e-3)
                with pytest.raises(InputError, match="the cluster failed"):
                    calculate_map(JOB, runner, lambda done, _: done == 5 and scheduler.kill())


@pytest.mark.parametrize("listening", [False, True])
def test_a_port_that_is_closed_or_silent_gets_a_clear_error(monkeypatch, listening):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.5)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listening:
            own.listen()
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address}: no Dask scheduler answers"), cluster.on_cluster(address):
            pass
