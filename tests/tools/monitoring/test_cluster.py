"""`monitor` on a real Dask cluster of separate processes, on loopback."""

import os
import re
import signal
import socket
import threading
from functools import partial

import dask
import joblib
import pandas as pd
import pytest
from distributed import Client, LocalCluster, get_worker

import lppls_tools as lt
from lppls_tools import workers
from lppls_tools.monitoring.checkpoint import Checkpoint

pytestmark = pytest.mark.slow

SPAN = {"start": "2007-01-01", "end": "2007-06-01", "step": 3, "progress": False}
SPAN["indicator"] = lt.Protocol.confidence(longest=400)


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **settings) as running:
        yield running


@pytest.fixture(scope="module")
def serial(sp500):
    return lt.monitor(sp500, jobs=1, **SPAN)


def test_a_cluster_gives_the_serial_result(sp500, cluster, serial):
    with Client(cluster, set_as_default=False) as client:
        table = lt.monitor(sp500, scheduler=cluster.scheduler_address, **SPAN)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert min(executed.values()) > 0
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


def test_so_does_a_cluster_whose_worker_is_killed_mid_run(sp500, cluster, serial, monkeypatch):
    victims, add = [next(iter(cluster.workers.values())).pid], Checkpoint.add

    def kill_at_the_first_result(self, *arguments):
        if victims:
            os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))
        add(self, *arguments)

    monkeypatch.setattr(Checkpoint, "add", kill_at_the_first_result)
    table = lt.monitor(sp500, scheduler=cluster.scheduler_address, **SPAN)
    assert not victims
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


def test_an_absent_scheduler_is_a_clear_error(sp500, monkeypatch):
    monkeypatch.setattr("lppls_tools.workers.CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="no Dask scheduler answers"):
            lt.monitor(sp500, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}", **SPAN)


def test_a_scheduler_that_stops_mid_run_leaves_the_hint_to_resume(sp500, tmp_path, monkeypatch):
    monkeypatch.setattr("lppls_tools.workers.CONNECT_SECONDS", 2)
    add = Checkpoint.add
    # Closing the cluster waits this long for its scheduler, which by then has gone.
    with dask.config.set({"distributed.comm.timeouts.connect": "2s"}), in_threads(1) as small:

        def stop_at_the_first_result(self, *arguments):
            add(self, *arguments)
            small.sync(small.scheduler.close)

        monkeypatch.setattr(Checkpoint, "add", stop_at_the_first_result)
        options = SPAN | {"scheduler": small.scheduler_address, "checkpoint": tmp_path / "run.json"}
        with pytest.raises(ChildProcessError, match=r"Dask .*run\.json.*resumes"):
            lt.monitor(sp500, **options)
    assert "p_value" in (tmp_path / "run.json").read_text()


def in_threads(n_workers):
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    return LocalCluster(n_workers=n_workers, threads_per_worker=1, processes=False, **settings)


def test_a_cluster_of_one_thread_gets_the_work():
    tasks = [lambda: get_worker().address] * 3  # it raises anywhere but on a worker
    with in_threads(1) as small:
        with workers.cluster(small.scheduler_address):
            by_address = dict(workers.run(tasks, None, None))
        with Client(small), joblib.parallel_config("dask"):
            by_joblib = dict(workers.run(tasks, None, None))
        assert by_address == by_joblib == dict.fromkeys(range(3), small.workers[0].address)


def test_a_cluster_that_is_still_starting_gets_the_work_on_its_late_workers_too(capsys):
    def task(_):
        threading.Event().wait(0.05)
        return get_worker().address

    with in_threads(0) as starting, workers.cluster(starting.scheduler_address):
        threading.Timer(0.5, lambda: starting.sync(grow, starting)).start()
        places = set()
        for _, place in workers.run([partial(task, k) for k in range(30)], None, None):
            if not places:
                starting.sync(grow, starting)
            places.add(place)
    assert len(places) == 2
    assert re.search("waiting.*worker", capsys.readouterr().err)


async def grow(cluster):
    cluster.scale(len(cluster.workers) + 1)


def test_a_screen_on_a_cluster_gives_the_serial_result(bubble):
    many = {"a": bubble, "b": 1 / bubble}
    with in_threads(1) as small:
        table = lt.screen(many, scheduler=small.scheduler_address, progress=False)
        assert small.workers[0].state.executed_count == 2
    pd.testing.assert_frame_equal(table, lt.screen(many, jobs=1), check_exact=True)
