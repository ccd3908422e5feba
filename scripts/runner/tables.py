"""Read tables as they were written, and say how one departs from the committed one."""

import csv
import io
from contextlib import suppress
from datetime import date
from pathlib import Path

from . import tolerances

KEYS = ("series", "protocol", "change", "t2")  # the columns that name a row
SYMBOLS = {"tau": "τ", "lam": "λ"}


def _rows(path: Path) -> list[list[str]]:
    text = path.read_text(encoding="utf-8-sig")
    rows = list(csv.reader(io.StringIO(text), strict=True))
    if not rows or not text.endswith("\n"):
        raise ValueError("it is cut short")
    if "\0" in text or any(len(row) != len(rows[0]) for row in rows if row):
        raise ValueError("its rows do not fit its header")
    return [row for row in rows if row]


def damage(path: Path, root: Path) -> str | None:
    """A sentence on a stored table that cannot be a whole one."""
    try:
        _rows(root / path)
    except (ValueError, csv.Error) as error:
        why = "it is not text" if isinstance(error, UnicodeError) else error
        name = path.as_posix()
        return f"{name} is damaged ({why}): put it back with `git restore {name}`."
    return None


def _change(new: str, old: str) -> str:
    with suppress(ValueError):
        days = (date.fromisoformat(new) - date.fromisoformat(old)).days
        return f"{old} is now {new} ({days:+} days)"
    with suppress(ValueError, ZeroDivisionError):
        now, was = float(new), float(old)
        return f"{was:.5g} is now {now:.5g} ({(now - was) / abs(was):+.1%})"
    return f"{old or 'a blank'} is now {new or 'blank'}"


def differences(new_path: Path, old_path: Path) -> list[str]:
    """A line for each value that differs, with every τ and λ first."""
    (new_header, *new_rows), (header, *old_rows) = _rows(new_path), _rows(old_path)
    if new_header != header:
        return ["it has other columns"]
    if len(new_rows) != len(old_rows):
        return [f"it has other rows: {len(new_rows)}, where the committed one has {len(old_rows)}"]
    main, others = [], []
    for number, (new_row, old_row) in enumerate(zip(new_rows, old_rows, strict=True), 1):
        new, old = dict(zip(header, new_row, strict=True)), dict(zip(header, old_row, strict=True))
        keys = [key for key in KEYS if key in header]
        name = " ".join(old[key] for key in keys) or f"row {number}"
        if any(new[key] != old[key] for key in keys):
            return [f"it has other rows: {name} is now {' '.join(new[key] for key in keys)}"]
        for column, value in zip(header, new_row, strict=True):
            if not tolerances.agrees(value, column, old):
                line = f"{name}: {SYMBOLS.get(column, column)} {_change(value, old[column])}"
                (main if column in SYMBOLS else others).append(line)
    return main + others
