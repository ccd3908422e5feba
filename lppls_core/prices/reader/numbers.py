"""Numbers as people write them: decimal commas, thousands marks, currency signs."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from .errors import Undecided, option


class StoredNumber(str):
    """The text of a spreadsheet's numeric cell, whose point is always a decimal point."""

    __slots__ = ()


_SIGNS = "$¢£¤¥\\\\\u20a0-\u20bf￥￦฿元円원"  # Code pages 932 and 949 store ¥ and ₩ as a backslash.
_CURRENCY = rf"(?:[A-Z]{{0,2}}[{_SIGNS}]|[A-Z]{{3}}|GBp|Rs\.?|Rp|kr\.?|Fr\.|zł|Kč|TL|руб\.?|р\.)"
_DECORATED = re.compile(
    rf"""["'=]*(?P<sign>[-+(]?)\s*{_CURRENCY}?\s*(?P<inner_sign>[-(]?)
    (?P<digits>[.,]?\d(?:[\d.,]|[\s'’](?=\d{{3}}(?!\d)))*(?:[eE][-+]?\d+)?)
    \)?\s*{_CURRENCY}?[)"*]*""",
    re.VERBOSE,
)
_PLAIN = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_WIDE_AND_ARABIC = str.maketrans("−，．٫٬", "-,..,")
_SHAPE = str.maketrans("23456789", "11111111")
_VALID = {
    decimal: re.compile(
        # Groups of two before the last group are the Indian lakh and crore.
        rf"-?(?:\d*|(?!0)\d{{1,3}}(?:[{mark}]\d{{3}})+|(?!0)\d\d?(?:[{mark}]\d\d)+[{mark}]\d{{3}})"
        rf"(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for decimal, mark in (".,", ",.")
}


def _bare(cell: str) -> str | None:
    """Strip a number down to sign, digits, points and commas; None if it is no number."""
    if _PLAIN.fullmatch(cell):
        return cell
    match = _DECORATED.fullmatch(cell.translate(_WIDE_AND_ARABIC)) if len(cell) < 60 else None
    if not match:
        return None
    negative = match["sign"] in ("-", "(") or match["inner_sign"]
    return ("-" if negative else "") + re.sub(r"[\s'’]", "", match["digits"])


def to_number(cell: str, decimal: str) -> float:
    """Read one cell with the given decimal mark; NaN if it is not such a number."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    if decimal in cell and _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    bare = _bare(cell)
    if bare is None or not _VALID[decimal].fullmatch(bare):
        return np.nan
    return float(bare.replace("," if decimal == "." else ".", "").replace(",", "."))


def is_number(cell: str) -> bool:
    """Say whether the cell is a number with either decimal mark."""
    bare = _bare(cell)
    return bare is not None and any(valid.fullmatch(bare) for valid in _VALID.values())


def _witnesses(cells: Iterable[str]) -> dict[str, str]:
    """Find a cell that needs ".", one that needs ",", and one that reads both ways ("?")."""
    found: dict[str, str] = {}
    # Only the places of the marks matter, so one cell of each shape is enough.
    shapes = {cell.translate(_SHAPE): cell for cell in cells if not isinstance(cell, StoredNumber)}
    for cell in shapes.values():
        bare = _bare(cell)
        if bare and ("." in bare or "," in bare):
            marks = [mark for mark, valid in _VALID.items() if valid.fullmatch(bare)]
            if marks:
                found.setdefault(marks[0] if len(marks) == 1 else "?", cell)
    return found


def find_decimal(prices: Sequence[str], neighbours: Iterable[str]) -> str:
    """Find the decimal mark of a column.

    Parameters
    ----------
    prices : sequence of str
        The column's cells.
    neighbours : iterable of str
        Cells of the file's other columns, consulted if every price is like "1.234".

    Returns
    -------
    str
        "." or ",".
    """
    found = _witnesses(prices)
    if "." in found and "," in found:
        raise ValueError(
            f"the prices mix decimal points ({found['.']!r}) and decimal commas "
            f"({found[',']!r}); save them in one style"
        )
    if set(found) != {"?"}:
        return "," if "," in found else "."
    marks = set(_witnesses(cell.rstrip("%KMB ") for cell in neighbours)) - {"?"}
    if len(marks) == 1:
        return marks.pop()
    raise Undecided(
        f"the mark in {found['?']!r} may be a decimal mark or a thousands mark",
        option("decimal", "'.' or ','"),
    )
