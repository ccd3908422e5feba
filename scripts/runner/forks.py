"""Start kernels as copies of this process, so that the libraries are imported once for them all.

That saves nearly 2 s for each notebook. Each still has a process and a namespace of its own. Only
Linux can copy a process safely, so elsewhere kernels start in the usual way.
"""

import gc
import importlib
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import get_context

from jupyter_client.provisioning import LocalProvisioner

from . import interruption

POSSIBLE = sys.platform == "linux"
SHARED = ["ipykernel.debugger", "ipykernel.kernelapp", "matplotlib.pyplot"]


def _become_kernel(orders, runner_s_end) -> None:
    """Wait for a kernel's command line and environment, and then be that kernel."""
    os.setsid()
    runner = os.getppid()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    runner_s_end.close()
    try:
        command, environment = orders.recv()
    except EOFError:  # the runner has ended
        return
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    os.environ.update(environment)

    import numba
    import pandas as pd
    from ipykernel.kernelapp import IPKernelApp

    # These two took their settings when they were imported, outside a kernel.
    numba.config.reload_config()
    pd.set_option("display.max_columns", 20)
    arguments = command[command.index("-f") :]
    IPKernelApp.launch_instance([*arguments, f"--IPKernelApp.parent_handle={runner}"])


class _Fork:
    """A waiting copy of this process, with as much of `subprocess.Popen` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self) -> None:
        context = get_context("fork")
        theirs, self.orders = context.Pipe(duplex=False)
        self.child = context.Process(target=_become_kernel, args=(theirs, self.orders))
        self.child.start()
        theirs.close()

    def poll(self) -> int | None:
        return self.child.exitcode

    def wait(self) -> int | None:
        self.child.join()
        return self.child.exitcode

    def send_signal(self, number: int) -> None:
        os.kill(self.child.pid, number)


class _Provisioner(LocalProvisioner):
    """Gives Jupyter a `_Fork` where it would start a new Python."""

    fork: _Fork

    async def launch_kernel(self, cmd: list[str], **options):
        self.process = self.fork
        self.pid = self.pgid = self.fork.child.pid
        self.fork.orders.send((cmd, dict(options["env"])))
        return self.connection_info


@contextmanager
def provisioners(count: int) -> Iterator[list[LocalProvisioner | None]]:
    """One for each of so many kernels. All are made at once, before the runner starts threads."""
    if not POSSIBLE or not count:
        yield [None] * count
        return
    os.environ.pop("MPLBACKEND", None)
    sys.modules.setdefault("debugpy", None)  # it is slow to import, and nobody will debug here
    for module in SHARED:
        importlib.import_module(module)
    gc.freeze()  # or each copy would search the shared objects for garbage
    made = [_Provisioner() for _ in range(count)]
    for provisioner in made:
        provisioner.fork = _Fork()
        interruption.kernels.add(provisioner.fork.child.pid)
    try:
        yield made
    finally:
        for provisioner in made:
            provisioner.fork.child.kill()
            provisioner.fork.wait()
            interruption.kernels.discard(provisioner.fork.child.pid)
