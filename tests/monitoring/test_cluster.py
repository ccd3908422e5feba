"""`monitor` on a real Dask cluster of separate processes, on loopback."""

import os
import signal
import socket

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import lppls_core as lc
from lppls_core.monitoring.checkpoint import Checkpoint

SPAN = {"start": "2007-01-01", "end": "2007-06-01", "step": 3, "progress": False}
SPAN["indicator"] = lc.Protocol.confidence(longest=400)


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **settings) as running:
        yield running


@pytest.fixture(scope="module")
def serial(sp500):
    return lc.monitor(sp500, jobs=1, **SPAN)


def test_a_cluster_gives_the_serial_result(sp500, cluster, serial):
    with Client(cluster, set_as_default=False) as client:
        table = lc.monitor(sp500, scheduler=cluster.scheduler_address, **SPAN)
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
    table = lc.monitor(sp500, scheduler=cluster.scheduler_address, **SPAN)
    assert not victims
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


def test_an_absent_scheduler_is_a_clear_error(sp500, monkeypatch):
    monkeypatch.setattr("lppls_core.workers.CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="no Dask scheduler answers"):
            lc.monitor(sp500, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}", **SPAN)
