"""A monitor's finished rows on disk, so that a later run computes only what is new.

docs/monitoring.md describes the format. A change to it needs a new version and a migration.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from lppls_core.atomic import write_text
from lppls_core.filters import Filter
from lppls_core.prices.dates import label_text
from lppls_core.prices.series import DIGEST_DIGITS, as_pairs, fingerprint

from ..protocol import Protocol

FORMAT, VERSION = "lppls-core monitor checkpoint", 2
SAVE_EVERY = 2.0  # seconds
PRESETS = {Protocol.stated(): "stated", Protocol.recommended(): "recommended"}

Row = dict[str, Any]


def seal(prices: pd.Series, rows: int) -> list[Any]:
    """What a row keeps of its own prices: how many rows it wanted, and a digest of those it got."""
    return [rows, fingerprint(prices.iloc[-rows:])]


def _histories(prices: pd.Series) -> set[str]:
    """The digests of the series up to each of its rows. Version 1 kept one of these."""
    running, digests = hashlib.sha256(), set()
    for pair in as_pairs(prices):
        running.update(pair.data)
        digests.add(running.hexdigest()[:DIGEST_DIGITS])
    return digests


def _differing(name: str, stored: Any, ours: Any) -> Iterator[tuple[str, Any, Any]]:
    """The name and both values of each setting that differs, down to the fields of a filter."""
    if is_dataclass(stored) and is_dataclass(ours):
        for field in (field for field in vars(ours) if field != "automatic"):  # that one is implied
            yield from _differing(f"{name}.{field}", getattr(stored, field), getattr(ours, field))
    elif stored != ours:
        yield name, stored, ours


def _differences(stored: dict[str, Any], settings: dict[str, Any]) -> str | None:
    """A list of the settings that differ, and what would resume the run."""
    lines, cures = "", {}
    for name, ours in settings.items():
        theirs = stored.get(name, False)  # a switch that is newer than the file was off
        if isinstance(theirs, dict):  # made anew, it has the default of any newer field
            theirs["filter"] = theirs.get("filter") and Filter(**theirs["filter"])
            theirs = Protocol(**theirs)
        for setting, old, new in _differing(name, theirs, ours):
            lines += f"\n  {setting}: {old!r} in the checkpoint, {new!r} now"
            cures[name] = _spelt(name, theirs, ours)
    if not cures:
        return None
    return f"({', '.join(cures)}):{lines}\nTo resume it, pass {' and '.join(cures.values())}"


def _spelt(name: str, stored: Any, ours: Any) -> str:
    """A stored setting as a user passes it: in Python and, for presets and bounds, as flags."""
    if isinstance(stored, bool):
        return f"{name}={stored} ({'with' if stored else 'without'} --{name})"
    if not isinstance(stored, Protocol):
        return f"{name}={stored}"
    if preset := PRESETS.get(stored):
        return f"{name}=Protocol.{preset}() (--protocol {preset})"
    old = {k: v for k, v in vars(stored).items() if v != getattr(ours, k) and k != "automatic"}
    fields = ", ".join(f"{k}={v!r}" for k, v in old.items())
    flags = " ".join(f"--{k} {v[0]:g} {v[1]:g}" for k, v in old.items() if isinstance(v, tuple))
    return f"the {name} with {fields}" + (f" ({flags})" if flags and name == "protocol" else "")


def series_in(path: str | None) -> set[str]:
    """The names of a checkpoint's series. `Checkpoint` refuses a file that is not one."""
    if path and Path(path).is_file():
        with suppress(KeyError, OSError, TypeError, ValueError):
            return set(json.loads(Path(path).read_bytes())["rows"])
    return set()


class Checkpoint:
    """``rows[series][t2]``, for runs with these settings. With no path, nothing is stored.

    ``replaced`` has the same shape, and keeps the rows whose prices have since changed.
    """

    def __init__(self, path: str | os.PathLike[str] | None, settings: dict[str, Any]) -> None:
        self.path, self.settings = None if path is None else Path(path), settings
        self.rows: dict[str, dict[str, Row]] = {}
        self.replaced: dict[str, dict[str, Row]] = {}
        if self.path is not None and self.path.exists() and (fault := self._read(self.path)):
            raise ValueError(
                f"The checkpoint {path} {fault}. It is left as it is; to start afresh, name "
                "another file."
            )

    def _read(self, path: Path) -> str | None:
        """Take the file's rows, or say why not."""
        try:
            stored = json.loads(path.read_bytes() if path.is_file() else "")
            if stored["format"] != FORMAT:
                raise KeyError("format")
            if stored["version"] not in (1, VERSION):
                return f"has format version {stored['version']}, which needs a later release"
            if not any(stored["rows"].values()):  # a run that failed at once binds nobody
                return None
            try:
                if differences := _differences(stored["settings"], self.settings):
                    return f"was made with different settings {differences}"
            except (TypeError, ValueError) as error:
                return f"has a setting that this release does not know ({error})"
            self.rows, self.replaced = stored["rows"], stored.get("replaced", {})
            for name, rows in self.rows.items():
                for row in rows.values():
                    if "prices" not in row:  # version 1
                        row |= {"prices": [None, stored["data"][name]], "outdated": True}
        except (AttributeError, KeyError, OSError, TypeError, ValueError):
            return "cannot be read, or is not a checkpoint"
        return None

    def check(self, series: str, prices: pd.Series) -> list[str]:
        """Set aside the rows that were made from other prices than these, and return their t2."""
        rows, replaced = self.rows.setdefault(series, {}), self.replaced.setdefault(series, {})
        if not (stored := [*rows.values(), *replaced.values()]):
            return []
        histories = _histories(prices) if any("outdated" in row for row in stored) else set()
        pairs, changed = as_pairs(priced := prices.dropna()), []
        stops = {label_text(t2): stop for stop, t2 in enumerate(priced.index, 1)}
        for t2, stop in stops.items():
            was_done = t2 in rows
            for row in filter(None, (rows.pop(t2, None), replaced.pop(t2, None))):
                count, digest = row["prices"]
                if digest in ([fingerprint(pairs[:stop][-count:])] if count else histories):
                    rows[t2] = row
                elif t2 not in replaced or "outdated" in row:  # which cannot be made again
                    replaced[t2] = row
            if was_done and t2 not in rows:
                changed.append(t2)
        return changed

    def add(self, series: str, rows: dict[str, Row]) -> None:
        self.rows[series] |= rows
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        if self.path is not None:
            head = {"format": FORMAT, "version": VERSION, "settings": self.settings}
            whole = {**head, "rows": self.rows, "replaced": self.replaced}
            write_text(self.path, json.dumps(whole, default=asdict))
        # A large checkpoint is saved less often, so that saving stays a small part of the run.
        self._next_save = started + max(SAVE_EVERY, 20 * (time.monotonic() - started))
