"""Compare what a notebook saved with the committed results, and copy over what may be copied."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

from lppls_core.atomic import replacing

# Processors round differently, which moves a fitted cost by about a millionth. Numbers agree within
# this share of themselves or, in a column that passes through 0, of its largest. Dates and words
# must be the same.
RELATIVE = 1e-3
KEYS = ("series", "protocol", "change", "t2")  # the columns that name a row
MOST_SHOWN = 8


def _disagrees(new: pd.Series, old: pd.Series) -> np.ndarray:
    if new.dtype.kind in "if" and old.dtype.kind in "if":
        floor = RELATIVE * old.abs().max() if old.min() < 0 < old.max() else 0
        return ~np.isclose(new, old, RELATIVE, floor, equal_nan=True)
    return ((new != old) & (new.notna() | old.notna())).to_numpy()


def _change(new: object, old: object, column: str) -> str:
    text = f"{old} is now {new}"
    if pd.isna(new) or pd.isna(old):
        return text
    if column.startswith("tau") and isinstance(old, str):
        return f"{text} ({(pd.Timestamp(new) - pd.Timestamp(old)).days:+} days)"
    if isinstance(old, float) and isinstance(new, float) and old:
        return f"{old:.4g} is now {new:.4g} ({new / old - 1:+.1%})"
    return text


def table_differences(new_path: Path, old_path: Path) -> list[str]:
    """A line for each τ and λ that differs, or else one for the table. None if it agrees."""
    new, old = pd.read_csv(new_path), pd.read_csv(old_path)
    keys = [key for key in KEYS if key in old]
    if list(new) != list(old) or len(new) != len(old) or not new[keys].equals(old[keys]):
        return ["it has other rows or columns"]
    wrong = {column: rows for column in old if (rows := _disagrees(new[column], old[column])).any()}
    lines = [
        f"{' '.join(map(str, old.loc[k, keys]))}: {symbol} "
        + _change(new.loc[k, column], old.loc[k, column], column)
        for column, symbol in (("tau", "τ"), ("lam", "λ"))
        if column in wrong
        for k in np.flatnonzero(wrong[column])
    ]
    if len(lines) > MOST_SHOWN:
        dates = int(wrong.get("tau", np.zeros(1)).sum())
        lines[MOST_SHOWN:] = [f"in all, {dates} τ and {len(lines) - dates} λ of {len(old)} rows"]
    return lines or ([f"other values of {', '.join(wrong)}"] if wrong else [])


def saved_files(folder: Path) -> list[Path]:
    """The tables and figures in a run's folder, by their paths within it."""
    files = [*folder.glob("data/**/*.csv"), *folder.glob("figures/**/*.*")]
    return sorted(file.relative_to(folder) for file in files)


def differences(folder: Path, root: Path) -> dict[Path, list[str]]:
    """How each saved table departs from the committed one, where there is one."""
    tables = [p for p in saved_files(folder) if p.suffix == ".csv" and (root / p).exists()]
    found = {path: table_differences(folder / path, root / path) for path in tables}
    return {path: lines for path, lines in found.items() if lines}


def _looks_the_same(new: Path, old: Path) -> bool:
    """Whether under one pixel in 10,000 has visibly changed."""
    try:
        if new.read_bytes() == old.read_bytes():
            return True
        a, b = (np.asarray(Image.open(p).convert("RGB"), dtype=np.int16) for p in (new, old))
    except OSError:
        return False
    return a.shape == b.shape and np.mean(np.abs(a - b).max(axis=2) > 32) < 1e-4


def publish(folder: Path, root: Path) -> None:
    """Copy a run's files into the project, except those that agree with what is there."""
    changed = set(differences(folder, root))
    for path in saved_files(folder):
        if path.suffix == ".png" and not _looks_the_same(folder / path, root / path):
            changed |= {path, path.with_suffix(".pdf")}
    for path in saved_files(folder):
        if path in changed or not (root / path).exists():
            with replacing(root / path) as scratch:
                shutil.copyfile(folder / path, scratch)
        elif path.suffix != ".csv":
            (root / path).touch()
