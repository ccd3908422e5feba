"""Compare a checkpoint's settings with a run's, and say what would resume the stored run."""

import json
import os
import warnings
from collections.abc import Iterator
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from lppls_core.filters import Filter
from lppls_core.protocol import Protocol

PRESETS = {Protocol.stated(): "stated", Protocol.recommended(): "recommended"}
# The fields in which the published protocols of earlier releases differ from today's.
EARLIER_PUBLISHED: list[dict[str, Any]] = [
    {"truncate": False, "dof": 8, "m": (0.01, 2), "omega": (2, 25), "tc": (0, 1)},
    {"truncate": False, "dof": 8, "m": (-2, 2), "omega": (2, 40), "tc": (0, 2)},
]


def protocol_to_resume(path: str | os.PathLike[str] | None, asked: Protocol) -> Protocol:
    """The protocol asked for, unless the same call made this checkpoint before it was corrected."""
    if not (path and asked.truncate and Path(path).is_file()):
        return asked
    try:
        stored = _revived(json.loads(Path(path).read_bytes())["settings"]["protocol"])
    except (KeyError, OSError, TypeError, ValueError):  # `Checkpoint` will name the fault
        return asked
    today = Protocol.published()
    for earlier in EARLIER_PUBLISHED:
        unchanged = [name for name in earlier if getattr(asked, name) == getattr(today, name)]
        meant = asked.replace(**{name: earlier[name] for name in unchanged})
        if vars(meant) == getattr(stored, "__dict__", None):
            warnings.warn(
                f"The published protocol has been corrected since the checkpoint {path} was made. "
                "This run keeps the earlier one, so that all its rows agree. For the corrected "
                "one, name another checkpoint.",
                stacklevel=3,
            )
            return meant
    return asked


def differences(stored: dict[str, Any], settings: dict[str, Any]) -> str | None:
    """A list of the settings that differ, and what would resume the run."""
    lines = ""
    cures = {}
    for name, ours in settings.items():
        theirs = _revived(stored.get(name, False))  # a switch that is newer than the file was off
        for setting, old, new in _differing(name, theirs, ours):
            lines += f"\n  {setting}: {old!r} in the checkpoint, {new!r} now"
            cures[name] = _spelt(name, theirs, ours)
    if not cures:
        return None
    return f"({', '.join(cures)}):{lines}\nTo resume it, pass {' and '.join(cures.values())}"


def _revived(stored: Any) -> Any:
    """A stored protocol made anew, so that it has the default of any newer field."""
    if not isinstance(stored, dict):
        return stored
    limits = stored.get("filter")
    fields: dict[str, Any] = stored | {"filter": Filter(**limits) if limits else None}
    return Protocol(**fields)


def _differing(name: str, stored: Any, ours: Any) -> Iterator[tuple[str, Any, Any]]:
    """The name and both values of each setting that differs, down to the fields of a filter."""
    if is_dataclass(stored) and is_dataclass(ours):
        for field in (field for field in vars(ours) if field != "automatic"):  # that one is implied
            yield from _differing(f"{name}.{field}", getattr(stored, field), getattr(ours, field))
    elif stored != ours:
        yield name, stored, ours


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
    flags = " ".join(_flag(k, v) for k, v in old.items() if v is not None and k != "filter")
    return f"the {name} with {fields}" + (f" ({flags})" if flags and name == "protocol" else "")


def _flag(field: str, value: Any) -> str:
    if isinstance(value, bool):
        return f"--{field}" if value else f"--no-{field}"
    if isinstance(value, tuple):
        return f"--{field} {value[0]:g} {value[1]:g}"
    return f"--{'window-step' if field == 'step' else field} {value}"
