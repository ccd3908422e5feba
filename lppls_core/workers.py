"""Run independent tasks through joblib, on this machine's cores or on a Dask cluster."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import joblib
import numpy as np
from tqdm import tqdm

from . import validation
from .engine.search import search

T = TypeVar("T")
CONNECT_SECONDS = 10


def compile_engine() -> None:
    """Compile or load the search now, so that workers do not all compile it at once."""
    t = np.arange(12.0)
    search(t, np.sin(t), np.array([12]), (-np.ones(1), np.ones(1)), (0.5, 0.5), (6, 6), threads=1)


def _numbered(position: int, task: Callable[[], T]) -> tuple[int, T]:
    return position, task()


def run(
    tasks: Sequence[Callable[[], T]], jobs: int | None, label: str | None, threads: bool = False
) -> Iterator[tuple[int, T]]:
    """Yield each task's position and result as it finishes. A label adds a progress bar.

    ``jobs`` defaults to what `joblib.parallel_config` says, or else to all cores. Tasks carry their
    own data (see `functools.partial`): joblib would scatter separate arguments to single Dask
    workers, and they would be lost with the worker. If a local worker dies, the unfinished tasks
    are tried once more.
    """
    if jobs not in (None, -1):
        validation.whole_number("jobs", jobs, 1)
    if not tasks:
        return
    compile_engine()
    require = "sharedmem" if threads else None
    backend, _ = joblib.parallel.get_active_backend(require=require)
    _, configured = joblib.parallel.get_active_backend()  # with `require`, it would always say 1
    mode = "generator_unordered" if backend.supports_return_generator else "list"
    pool = partial(joblib.Parallel, jobs or configured or -1, return_as=mode, batch_size=1)
    left = dict(enumerate(tasks))
    with _progress(label, len(tasks)) as advance:
        for _ in range(2):
            calls = [joblib.delayed(partial(_numbered, *pair))() for pair in left.items()]
            with suppress(BrokenExecutor):
                for position, result in pool(require=require)(calls):
                    del left[position]
                    advance()
                    yield position, result
                return
    raise ChildProcessError(
        "A worker process was killed, and again when its work was retried. If memory is short, "
        "use fewer processes, with jobs=1 (--jobs 1)."
    )


@contextmanager
def _progress(label: str | None, total: int) -> Iterator[Callable[[], Any]]:
    """A bar in a terminal or a notebook. A log file or a pipe gets one plain line instead."""
    live = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    if label and not live:
        print(f"{label}: working", file=sys.stderr)
    with tqdm(None, label, total, leave=False, disable=not (label and live), mininterval=1) as bar:
        yield bar.update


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
