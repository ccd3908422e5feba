"""Numbers as people write them: decimal commas, thousands marks, currency signs, flags."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import timedelta
from math import isnan, nan
from typing import Any

import numpy as np
import pandas as pd

Texts = Sequence[str] | np.ndarray  # a column's cells


class StoredNumber(str):
    """The text of a spreadsheet's numeric cell, whose point is always a decimal point."""

    __slots__ = ()


_SIGNS = "$¢£¤¥\\\\\u20a0-\u20bf￥￦฿元円원"  # Code pages 932 and 949 store ¥ and ₩ as a backslash.
_CURRENCY = rf"(?:[A-Z]{{0,2}}[{_SIGNS}]|[A-Z]{{3}}|GBp|Rs\.?|Rp|kr\.?|Fr\.|zł|Kč|TL|руб\.?|р\.)"
# Statistical offices mark an estimate as 38.8E, 38.8 p or 38.8 (r). K, M and B are sizes instead.
FLAG = re.compile(r"(?<=\d) ?([ACDEFPRepr†‡]|(?<= )[bdefprsu]{1,3}|[(\[][A-Za-z]{1,2}[)\]])$", re.M)
_DECORATED = re.compile(
    rf"""["'=]*(?P<sign>[-+(]?)\s*{_CURRENCY}?\s*(?P<inner_sign>[-(]?)
    (?P<digits>[.,]?\d(?:[\d.,]|[\s'’](?=\d{{3}}(?!\d)))*(?:[eE][-+]?\d+)?)
    \)?\s*{_CURRENCY}?[)"*]*""",
    re.VERBOSE,
)
_PLAIN = {mark: re.compile(rf"[0-9]+(?:[{mark}][0-9]+)?") for mark in ".,"}
_WIDE_AND_ARABIC = str.maketrans("−，．٫٬", "-,..,")
_SHAPE = str.maketrans("23456789", "11111111")
_VALID = {
    decimal: re.compile(
        # Groups of two before the last group are the Indian lakh and crore.
        rf"(?:\d*|(?!0)\d{{1,3}}(?:[{mark}]\d{{3}})+|(?!0)\d\d?(?:[{mark}]\d\d)+[{mark}]\d{{3}})"
        rf"(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for decimal, mark in (".,", ",.")
}


def cell_text(cell: Any) -> str:
    """Write a cell of a workbook or of a frame as text."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float | int | np.integer) and not isinstance(cell, bool):
        return "" if isnan(cell) else StoredNumber(str(cell).removesuffix(".0"))
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, timedelta):
        return str(cell).split(".")[0].removeprefix("0 days ")
    return str(cell.start_time if isinstance(cell, pd.Period) else cell)


def to_number(cell: str, decimal: str) -> float:
    """Read one cell with the given decimal mark; NaN if it is not such a number."""
    if isinstance(cell, StoredNumber) or _PLAIN[decimal].fullmatch(cell):
        return float(cell.replace(",", "."))
    match = len(cell) < 60 and _DECORATED.fullmatch(FLAG.sub("", cell.translate(_WIDE_AND_ARABIC)))
    if not match or not _VALID[decimal].fullmatch(digits := re.sub(r"[\s'’]", "", match["digits"])):
        return nan
    size = float(digits.replace("," if decimal == "." else ".", "").replace(",", "."))
    return -size if match["sign"] in ("-", "(") or match["inner_sign"] else size


def to_numbers(cells: Texts, decimal: str) -> np.ndarray:
    """Read a column of cells as `to_number` does, but at once if they are all plain."""
    if decimal == "." and re.fullmatch("[0-9.]*", "".join(cells)):
        with suppress(ValueError):  # FRED writes a lone point for a missing price.
            return np.fromiter((float(cell or nan) for cell in cells), float)
    return np.fromiter((to_number(cell, decimal) for cell in cells), float)


def sample_values(cells: Sequence[str]) -> np.ndarray:
    """Read a sample of a column with the decimal mark that leaves fewer of its cells unread."""
    marks = ".," if re.search(r",|\.\d+\.", " ".join(cells)) else "."
    return min((to_numbers(cells, mark) for mark in marks), key=lambda x: np.isnan(x).sum())


def is_number(cell: str) -> bool:
    """Say whether the cell is a number with either decimal mark."""
    return bool(cell) and not (isnan(to_number(cell, ".")) and isnan(to_number(cell, ",")))


def count_digits(cell: str) -> int:
    """Count a cell's digits. Text without any marks a missing value."""
    return sum(map(str.isdigit, cell))


def witnesses(cells: Iterable[str]) -> dict[str, str]:
    """Find a cell that needs ".", one that needs ",", and one that reads both ways ("?")."""
    found: dict[str, str] = {}
    # Only the places of the marks matter, so one cell of each shape is enough.
    shapes = {cell.translate(_SHAPE): cell for cell in cells if not isinstance(cell, StoredNumber)}
    for cell in filter(is_number, shapes.values()):
        point, comma = to_number(cell, "."), to_number(cell, ",")
        if point != comma:
            found.setdefault("," if isnan(point) else "." if isnan(comma) else "?", cell)
    return found
