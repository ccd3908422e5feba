"""A monitor's finished rows on disk, so that an interrupted run can resume.

docs/monitoring.md describes the format. A change to it needs a new version and a migration.
"""

import json
import os
import time
from pathlib import Path
from typing import Any

from ..atomic import write_text

FORMAT, VERSION = "lppls-core monitor checkpoint", 1
SAVE_EVERY = 2.0  # seconds

Row = dict[str, Any]


def _spelt(setting: str, value: Any) -> str:
    """A stored setting as a user passes it: in Python and, for the search's bounds, as flags."""
    if not isinstance(value, dict):
        return f"{setting}={value}"
    fields = ", ".join(f"{k}={tuple(v) if isinstance(v, list) else v!r}" for k, v in value.items())
    flags = " ".join(f"--{k} {v[0]:g} {v[1]:g}" for k, v in value.items() if isinstance(v, list))
    return f"the {setting} with {fields}" + (f" ({flags})" * bool(flags and setting == "protocol"))


class Checkpoint:
    """``rows[series][t2]``, for runs with these settings on series with these fingerprints.

    With no path, nothing is stored. ``defaults`` are the protocol's fields at their defaults, which
    stand in for any field that is newer than the file.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | None,
        settings: dict[str, Any],
        data: dict[str, str],
        defaults: dict[str, Any],
    ) -> None:
        self.path = None if path is None else Path(path)
        self.settings, self.defaults = json.loads(json.dumps([settings, defaults]))
        self.data = data
        self.rows: dict[str, dict[str, Row]] = {name: {} for name in data}
        if self.path is not None and self.path.exists():
            self.rows |= self._read(self.path)
        self.save()  # an unwritable path should fail before the work, not after

    def _read(self, path: Path) -> dict[str, dict[str, Row]]:
        advice = "It is left as it is; remove it or name another checkpoint."
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            if stored["format"] != FORMAT:
                raise KeyError("format")
            if stored["version"] != VERSION:
                fault = f"has format version {stored['version']}, and this release reads {VERSION}"
            elif changed := self._differences(stored["settings"]):
                fault = f"was made with different settings ({', '.join(changed)}). To resume it, "
                fault += f"pass {' and '.join(_spelt(*pair) for pair in changed.items())}"
            elif any(self.data.get(name) != digest for name, digest in stored["data"].items()):
                fault = "was made from different data"
            else:
                return {name: dict(stored["rows"][name]) for name in stored["data"]}
        except (AttributeError, KeyError, OSError, TypeError, ValueError):
            fault = "cannot be read, or is not a checkpoint"
        raise ValueError(f"The checkpoint {path} {fault}. {advice}")

    def _differences(self, stored: dict[str, Any]) -> dict[str, Any]:
        """The stored settings that differ from this run's, and of a protocol only such fields."""
        changed: dict[str, Any] = {}
        for name, ours in self.settings.items():
            theirs = stored[name]
            if isinstance(ours, dict):
                fields = {k: v for k, v in (self.defaults | theirs).items() if v != ours[k]}
                changed |= {name: fields} if fields else {}
            elif theirs != ours:
                changed[name] = theirs
        return changed

    def add(self, series: str, rows: dict[str, Row]) -> None:
        self.rows[series] |= rows
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        started = time.monotonic()
        if self.path is not None:
            head = {"format": FORMAT, "version": VERSION, "settings": self.settings}
            write_text(self.path, json.dumps({**head, "data": self.data, "rows": self.rows}))
        # A large checkpoint is saved less often, so that saving stays a small part of the run.
        self._next_save = started + max(SAVE_EVERY, 20 * (time.monotonic() - started))
