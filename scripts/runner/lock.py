"""Let one run at a time use build/run/."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout


def _acquire(lock: BaseFileLock, advice: str = "") -> BaseFileLock:
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print(f"Waiting for another run in this checkout to end.{advice}")
        lock.acquire()
    return lock


@contextmanager
def reserved(folder: Path) -> Iterator[None]:
    """The system's lock ends with its process. NFS may have none, and then a file stands in."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = _acquire(FileLock(folder / ".lock"))
    except (OSError, NotImplementedError):  # any other fault recurs in the next lines
        marker = folder / ".running"
        lock = _acquire(SoftFileLock(marker), f" If there is none, delete {marker}.")
    try:
        yield
    finally:
        lock.release()
