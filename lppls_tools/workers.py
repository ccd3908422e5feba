"""Run independent tasks on this machine's cores, through joblib, or on a Dask cluster."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from time import monotonic
from typing import Any, TypeVar

import joblib
from tqdm import tqdm

from lppls_core import validation
from lppls_core.engine.search import compile_search as compile_engine

T = TypeVar("T")
CONNECT_SECONDS = 10
BACKLOG = 100  # tasks queued beyond a cluster's threads, so that new workers find work at once
FIRST_LINE = 5.0  # seconds before a log shows progress. The pauses then double,
LINE_EVERY = 60.0  # up to this


def _numbered(position: int, task: Callable[[], T]) -> tuple[int, T]:
    return position, task()


def run(
    tasks: Iterable[Callable[[], T]],
    jobs: int | None,
    label: str | None,
    threads: bool = False,
    total: int | None = None,
) -> Iterator[tuple[int, T]]:
    """Yield each task's position and result as it finishes. A label shows progress.

    ``jobs`` defaults to what `joblib.parallel_config` says, or else to all cores. Tasks carry their
    own data (see `functools.partial`). They are drawn only as workers come free, so a generator
    keeps memory flat; ``total`` then says how many it has.
    """
    if jobs not in (None, -1):
        validation.whole_number("jobs", jobs, 1)
    if (total := len(tasks) if isinstance(tasks, Sized) else total) == 0:
        return
    calls = (partial(_numbered, *pair) for pair in enumerate(tasks))
    backend, _ = joblib.parallel.get_active_backend(require="sharedmem" if threads else None)
    if hasattr(backend, "client"):
        results = _on_cluster(calls, backend)
    else:
        results = _locally(calls, backend, jobs, threads)
    if label and sys.stderr is not None:
        in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
        if in_notebook or sys.stderr.isatty():
            results = iter(tqdm(results, label, total, leave=False, mininterval=1))
        else:
            results = _logged(results, label, total)
    with stoppable():
        yield from results


def _logged(results: Iterator[T], label: str, total: int | None) -> Iterator[T]:
    """Progress as whole lines, since a bar would fill a log file with control characters."""
    print(f"{label}: working", file=sys.stderr, flush=True)
    started = monotonic()
    next_line = FIRST_LINE
    for count, result in enumerate(results, 1):
        spent = monotonic() - started
        if spent >= next_line or (count == total and next_line > FIRST_LINE):
            print(f"{label}: {_progress(count, total, spent)}", file=sys.stderr, flush=True)
            next_line = spent + min(spent, LINE_EVERY)
        yield result


def _progress(count: int, total: int | None, spent: float) -> str:
    after = f"after {tqdm.format_interval(spent)}"
    if total is None:
        return f"{count:,} tasks done {after}"
    done = f"{count:,} of {total:,} tasks ({100 * count // total}%) done {after}"
    left = spent * (total - count) / count
    return f"{done}, about {tqdm.format_interval(left)} to go" if count < total else done


def _locally(calls: Iterator[Any], backend: Any, jobs: int | None, threads: bool) -> Iterator[Any]:
    """If a worker dies, the unfinished tasks are tried once more."""
    compile_engine()
    _, configured = joblib.parallel.get_active_backend()  # with `require`, it would always say 1
    mode = "generator_unordered" if backend.supports_return_generator else "list"
    pool = partial(joblib.Parallel, jobs or configured or -1, return_as=mode, batch_size=1)
    unfinished: dict[int, Any] = {}

    def hand_out() -> Iterator[Any]:
        yield from (joblib.delayed(call)() for call in list(unfinished.values()))
        for call in calls:
            unfinished[call.args[0]] = call
            yield joblib.delayed(call)()

    for _ in range(2):
        with suppress(BrokenExecutor):
            for position, result in pool(require="sharedmem" if threads else None)(hand_out()):
                del unfinished[position]
                yield position, result
            return
    raise ChildProcessError(
        "A worker process was killed, and again when its work was retried. If memory is short, "
        "use fewer processes, with jobs=1 (--jobs 1)."
    )


def _on_cluster(calls: Iterator[Any], backend: Any) -> Iterator[Any]:
    """joblib would count the cluster's threads only once, and work here if it found just one."""
    from distributed import KilledWorker, as_completed

    client = backend.client
    running = as_completed(loop=client.loop)
    try:
        if not client.nthreads():
            print("lppls_core: waiting for the Dask cluster's first worker", file=sys.stderr)
        with backend.retrieval_context():
            while True:
                room = BACKLOG + 2 * sum(client.nthreads().values()) - running.count()
                for call in islice(calls, max(room, 0)):
                    running.add(client.submit(call, pure=False, **backend.submit_kwargs))
                if running.is_empty():
                    return
                yield from (future.result() for future in running.next_batch())
    except Exception as error:
        if _is_lost(client, error):
            raise ChildProcessError("The connection to the Dask scheduler was lost.") from error
        if isinstance(error, CancelledError | KilledWorker):
            raise ChildProcessError(f"The Dask cluster gave up: {error}") from error
        raise
    finally:
        if client.status == "running":
            with suppress(OSError):  # the scheduler may be going just now
                client.cancel(list(running.futures))


def _is_lost(client: Any, error: Exception) -> bool:
    """Dask raises errors of several kinds when its scheduler goes, by what it was doing then."""
    from distributed.comm import CommClosedError

    lost_in_a_call = isinstance(error, CommClosedError) or "trying to connect" in str(error)
    return lost_in_a_call or client.status != "running"


def _stop(number: int, _: Any) -> None:
    signal.signal(number, signal.SIG_IGN)  # a repeat must not cut the tidying short
    raise SystemExit(128 + number)


def _leave_stopping_to_the_parent() -> None:
    """A pool ends its forked workers by SIGTERM, and would wait for ever for one that missed it."""
    if signal.getsignal(signal.SIGTERM) is _stop:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


if hasattr(os, "register_at_fork"):  # Windows does not fork
    os.register_at_fork(after_in_child=_leave_stopping_to_the_parent)


@contextmanager
def stoppable() -> Iterator[None]:
    """Let SIGTERM unwind the program as Ctrl-C does, unless the program handles it already."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    ours = in_main_thread and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTERM, _stop)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Any]:
    """Send `run`'s tasks to the Dask scheduler at this address, if one is given."""
    if scheduler is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise ValueError("a scheduler needs Dask: install the 'dask' extra") from error
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS)
    except OSError as error:
        raise ValueError(f"no Dask scheduler answers at {scheduler}") from error
    with client, joblib.parallel_config(backend="dask"):
        yield
