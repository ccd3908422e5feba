"""Compare a checkpoint's settings with a run's, and say what would resume the stored run."""

from collections.abc import Iterator
from dataclasses import is_dataclass
from typing import Any

from lppls_core.filters import Filter

from ..protocol import Protocol

PRESETS = {Protocol.stated(): "stated", Protocol.recommended(): "recommended"}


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
    flags = " ".join(f"--{k} {v[0]:g} {v[1]:g}" for k, v in old.items() if isinstance(v, tuple))
    return f"the {name} with {fields}" + (f" ({flags})" if flags and name == "protocol" else "")
