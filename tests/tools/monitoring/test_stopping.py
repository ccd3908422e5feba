"""SIGTERM saves the checkpoint and stops the workers."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from lppls_tools import workers

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGTERM to handle")

# The checkpoint is never due, so whatever it holds was saved on the way out.
PROGRAM = """
import sys, lppls_tools as lt
from lppls_tools.monitoring import checkpoint
checkpoint.SAVE_EVERY, add = 1e9, checkpoint.Checkpoint.add
checkpoint.Checkpoint.add = lambda *arguments: (add(*arguments), print(flush=True))
lt.monitor(lt.load_index("sp500"), step=1, jobs=2, checkpoint=sys.argv[1])
"""


def is_working(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
def test_sigterm_saves_the_checkpoint_and_stops_the_workers(tmp_path):
    path = tmp_path / "run.json"
    with subprocess.Popen([sys.executable, "-c", PROGRAM, path], stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        children = psutil.Process(run.pid).children(recursive=True)
        run.terminate()
        assert run.wait(60) == 128 + signal.SIGTERM
    assert len(json.loads(path.read_text())["rows"][""]) >= 4
    deadline = time.monotonic() + 30
    while (left := list(filter(is_working, children))) and time.monotonic() < deadline:
        time.sleep(0.1)
    for child in left:
        child.kill()
    assert len(children) >= 2
    assert left == []


@pytest.mark.parametrize("handler", [signal.SIG_DFL, print])
def test_a_programs_own_handler_is_respected_and_the_default_comes_back(handler):
    before = signal.signal(signal.SIGTERM, handler)
    try:
        [(_, during)] = workers.run([lambda: signal.getsignal(signal.SIGTERM)], 1, None)
        assert (during is handler) == (handler is print)
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        signal.signal(signal.SIGTERM, before)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_does_not_inherit_the_handler():
    with workers.stoppable():
        if (child := os.fork()) == 0:
            os._exit(int(signal.getsignal(signal.SIGTERM) != signal.SIG_DFL))
        assert os.waitpid(child, 0)[1] == 0
        assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
