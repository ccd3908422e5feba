"""End on Ctrl-C at once, with no traceback, and with no kernel or temporary file left behind.

An exception could not do that. It would have to pass through the compiler or wait for threads that
are themselves waiting for kernels.
"""

import atexit
import os
import shutil
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

SIGNALS = (signal.SIGINT, signal.SIGTERM)
kernels: set[int] = set()  # the process ids of those that are running


def kill(pid: int) -> None:
    """End a kernel, and on Unix the workers that it started."""
    with suppress(OSError):
        if os.name == "posix":
            os.killpg(pid, signal.SIGKILL)
        else:
            os.kill(pid, signal.SIGTERM)


def install() -> None:
    """Call this first, from a script's main thread."""
    scratch = tempfile.tempdir = tempfile.mkdtemp(prefix="lppls-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)

    def stop(number: int, _frame: object) -> None:
        for pid in list(kernels):
            kill(pid)
        shutil.rmtree(scratch, ignore_errors=True)
        with suppress(OSError):
            os.write(2, b"\nInterrupted. Run the same command again to carry on.\n")
        os._exit(128 + number)

    for number in SIGNALS:
        signal.signal(number, stop)


@contextmanager
def postponed() -> Iterator[None]:
    """Finish a short step that must not be left half done, and only then obey a Ctrl-C."""
    received = []
    handlers = {n: signal.signal(n, lambda number, _: received.append(number)) for n in SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
