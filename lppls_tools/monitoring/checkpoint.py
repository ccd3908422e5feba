"""A monitor's finished rows on disk, so that a later run computes only what is new.

docs/monitoring.md describes the format. A change to it needs a new version and a migration.
"""

import errno
import json
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from lppls_core.atomic import write_text

from .stored_rows import Review, Rows, review
from .stored_settings import differences

FORMAT = "lppls-core monitor checkpoint"
VERSION = 2
SAVE_EVERY = 2.0  # seconds
SAVING_SHARE = 0.05  # a large checkpoint is saved less often, to take this share of the time
NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}  # as on NFS


def series_in(path: str | None) -> set[str]:
    """The names of a checkpoint's series. `Checkpoint` refuses a file that is not one."""
    if path and Path(path).is_file():
        with suppress(KeyError, OSError, TypeError, ValueError):
            return set(json.loads(Path(path).read_bytes())["rows"])
    return set()


@contextmanager
def reserved(path: str | os.PathLike[str] | None) -> Iterator[None]:
    """Keep other runs off this checkpoint, whose saves would erase this run's rows.

    The lock is the operating system's, so it ends with its process, however that ends.
    """
    with ExitStack() as held:
        # What exists and is no file gets no lock beside it, as `Checkpoint` will refuse it.
        if path is not None and (Path(path).is_file() or not Path(path).exists()):
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                held.enter_context(FileLock(target.with_name(f".{target.name}.lock"), timeout=0))
            except Timeout:
                raise ValueError(
                    f"The checkpoint {path} is in use by another run. Wait until that has ended, "
                    "or name another file."
                ) from None
            except (NotImplementedError, OSError) as error:
                if isinstance(error, OSError) and error.errno not in NO_LOCKS:
                    raise
                warnings.warn(
                    f"The file system of {path} has no locks: let only one run use it at a time.",
                    stacklevel=1,
                )
        yield


class Checkpoint:
    """``rows[series][t2]``, for runs with these settings. With no path, nothing is stored.

    ``replaced`` has the same shape, and keeps the rows whose prices have since changed. Use it
    within `reserved`.
    """

    def __init__(self, path: str | os.PathLike[str] | None, settings: dict[str, Any]) -> None:
        self.path = None if path is None else Path(path)
        self.settings = settings
        self.rows: dict[str, Rows] = {}
        self.replaced: dict[str, Rows] = {}
        self._next_save = 0.0
        if self.path is not None and self.path.exists():
            try:
                self.rows, self.replaced = _read(self.path, settings)
            except _Unusable as fault:
                raise ValueError(
                    f"The checkpoint {path} {fault}. It is left as it is; to start afresh, name "
                    "another file."
                ) from None

    def dates(self, series: str) -> set[str]:
        """Every t2 that was ever computed for this series."""
        return {*self.rows.get(series, ()), *self.replaced.get(series, ())}

    def update(self, series: str, prices: pd.Series) -> Review:
        """`review` a series' rows against its prices, and keep them as that sorts them."""
        result = review(self.rows.get(series, {}), self.replaced.get(series, {}), prices)
        self.rows[series] = result.rows
        self.replaced[series] = result.replaced
        return result

    def add(self, series: str, rows: Rows) -> None:
        self.rows[series] |= rows
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        if self.path is not None:
            head = {"format": FORMAT, "version": VERSION, "settings": self.settings}
            whole = {**head, "rows": self.rows, "replaced": self.replaced}
            write_text(self.path, json.dumps(whole, default=asdict))
        spent = time.monotonic() - started
        self._next_save = started + max(SAVE_EVERY, spent / SAVING_SHARE)


class _Unusable(Exception):
    """Why a file cannot be this run's checkpoint, in words that follow the file's name."""


def _read(path: Path, settings: dict[str, Any]) -> tuple[dict[str, Rows], dict[str, Rows]]:
    """The file's rows and its replaced rows, in today's format."""
    try:
        stored = json.loads(path.read_bytes() if path.is_file() else "")
        if stored["format"] != FORMAT:
            raise KeyError("format")
        if stored["version"] not in (1, VERSION):
            raise _Unusable(f"has format version {stored['version']}, which needs a later release")
        rows = _from_version_1(stored) if stored["version"] == 1 else stored["rows"]
        replaced = stored.get("replaced", {})
        series = [*rows.values(), *replaced.values()]
        if not all(isinstance(each, dict) for each in series):
            raise KeyError("rows")
        if any(series):  # a run that failed at once binds nobody to its settings
            _check_settings(stored["settings"], settings)
    except (AttributeError, KeyError, OSError, TypeError, ValueError):
        raise _Unusable("cannot be read, or is not a checkpoint") from None
    return rows, replaced


def _check_settings(stored: dict[str, Any], settings: dict[str, Any]) -> None:
    try:
        listed = differences(stored, settings)
    except (TypeError, ValueError) as error:
        raise _Unusable(f"has a setting that this release does not know ({error})") from None
    if listed:
        raise _Unusable(f"was made with different settings {listed}")


def _from_version_1(stored: dict[str, Any]) -> dict[str, Rows]:
    """Version 1 has one digest for a whole series, in place of one for each row."""

    def converted(row: Any, series: str) -> Any:
        marks = {"prices": [None, stored["data"][series]], "outdated": True}
        return row | marks if isinstance(row, dict) else row

    return {
        series: {t2: converted(row, series) for t2, row in rows.items()}
        for series, rows in stored["rows"].items()
    }
