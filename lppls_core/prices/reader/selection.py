"""Decide which columns to read: the price, the date, the time and the ticker."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .columns import Column, choose_price, columns_of_symbol
from .errors import Undecided, listing, option
from .layout import Layout
from .names import Role, fold
from .numbers import is_number, to_number
from .stamps import read_clock

_MOST_LABELS = 4


@dataclass(frozen=True)
class Selection:
    """The columns to read.

    Attributes
    ----------
    price : Column
    date : list of Column
        One column, or the year, the month and perhaps the day.
    clock : Column or None
        The time of day, if it has a column of its own.
    labels : list of Column
        Columns of text that may tell tickers apart.
    symbol : str or None
        The ticker to look for among the labels, unless a header has settled it.
    opening : Column or None
        The supposed open, where the close was recognised by its place alone.
    """

    price: Column
    date: list[Column]
    clock: Column | None
    labels: list[Column]
    symbol: str | None
    opening: Column | None


def select_columns(layout: Layout, column: str | int | None, symbol: str | None) -> Selection:
    """Choose the columns, following the user's `column` and `symbol` where given."""
    clock = _clock_column(layout)
    calendar = _calendar_columns(layout)
    numeric = [
        c
        for c in layout.numeric
        if c != clock and c not in calendar and not Role.DATE <= c.role <= Role.SYMBOL
    ]
    labels = _label_columns(layout, clock)
    pool = numeric if column is None else _named(layout.columns, column)
    in_rows = any(c.role == Role.SYMBOL for c in labels)
    if symbol is not None and not in_rows and (headed := columns_of_symbol(pool, symbol)):
        pool, symbol = headed, None
    elif symbol is not None and not labels:
        names = listing(text for c in pool for text in (*c.tags, c.label) if text)
        raise Undecided(f"there is no ticker {symbol!r} among {names}", option("symbol"))

    opening = None
    if not pool:
        raise Undecided("no column of prices was found", option("column"))
    if len(pool) == 1 and column is not None:
        price = pool[0]
    elif column is not None:
        raise Undecided(
            f"columns {', '.join(str(c.position + 1) for c in pool[:8])} are all called {column!r}",
            f"{option('column', '<number>')} or {option('symbol')}",
        )
    elif len(pool) >= 4 and not layout.header:
        opening, price = _open_and_close(layout, pool)
    elif len(pool) == 1 and pool != numeric:  # The ticker has left one column, even "LOW".
        price = pool[0]
    else:
        _refuse_unreadable_close(layout, min(c.role for c in pool))
        price = choose_price(pool)
    date = calendar or [_date_column(layout, price)]
    if price in date:
        raise Undecided(f"{price.label!r} holds the dates, not prices", option("column"))
    return Selection(price, date, clock, [c for c in labels if c != price], symbol, opening)


def _refuse_unreadable_close(layout: Layout, best: Role) -> None:
    """Do not pass over a better column merely because its numbers are not understood."""
    for c, cells in zip(layout.columns, layout.sample, strict=True):
        digits = [cell for cell in cells if any(map(str.isdigit, cell))]
        if c.role < min(best, Role.NOT_PRICE) and c not in layout.numeric and digits:
            cause = f"{digits[0]!r} in column {c.label!r} is not a number"
            raise Undecided(cause, option("column"))


def _named(columns: Sequence[Column], wanted: str | int) -> list[Column]:
    """Find columns by header, else by number."""
    if isinstance(wanted, str):
        name = " ".join(wanted.split())
        found = [c for c in columns if name == c.name or name == c.label]
        found = found or [c for c in columns if fold(name) == fold(c.name).strip("<>")]
        if found := found or [c for c in columns if name in c.tags and not name.isdecimal()]:
            return found
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(columns):
        return [columns[int(wanted) - 1]]
    names = listing((c.label for c in columns), most=12)
    raise Undecided(f"there is no column {wanted!r} among {names}", option("column"))


def _date_column(layout: Layout, price: Column) -> Column:
    """Where tables stand side by side, take the dates next to the price."""
    first = layout.dates[0]
    twins = [c for c in layout.dates if c.position < price.position and _stem(c) == _stem(first)]
    if not first.name or not twins:
        return first
    return max(twins, key=lambda c: c.position)


def _stem(column: Column) -> str:
    return column.name.rstrip("._ 0123456789")  # pandas renames a second "Date" to "Date.1".


def _calendar_columns(layout: Layout) -> list[Column]:
    """Find a year, a month and perhaps a day that have a column each."""
    if layout.dates[0].role != Role.YEAR:
        return []
    by_role = {c.role: c for c in layout.columns}
    if Role.MONTH not in by_role:
        return []
    day = by_role.get(Role.DAY) or by_role.get(Role.DATE)
    return [by_role[Role.YEAR], by_role[Role.MONTH], *([day] if day else [])]


def _clock_column(layout: Layout) -> Column | None:
    date = layout.dates[0]
    for column, cells in zip(layout.columns, layout.sample, strict=True):
        if column == date or not cells:
            continue
        if 2 * sum(read_clock(cell) is not None for cell in cells) > len(cells):
            return column
        digits = all(cell.isdecimal() and len(cell) <= 6 for cell in cells)
        unnamed = not layout.header and column.position == date.position + 1
        whole_minutes = all(len(cell) == 6 and cell.endswith("00") for cell in cells)
        if digits and column.role == Role.TIME:
            return column
        if digits and unnamed and whole_minutes and len(layout.numeric) > 4:
            return column
    return None


def _label_columns(layout: Layout, clock: Column | None) -> list[Column]:
    """List the columns named as tickers, then other columns of text."""
    named = [c for c in layout.columns if c.role == Role.SYMBOL and c not in layout.dates]
    text = [
        c
        for c, cells in zip(layout.columns, layout.sample, strict=True)
        if c.role == Role.UNKNOWN and c not in (clock, *layout.dates, *layout.numeric)
        if any(not is_number(cell) for cell in cells)
    ]
    return (named + text)[:_MOST_LABELS]


def _open_and_close(layout: Layout, columns: list[Column]) -> tuple[Column, Column]:
    """Recognise open, high, low and close without a header, by the high and low between them."""
    for i in range(len(columns) - 3):
        cells = [layout.sample[c.position] for c in columns[i : i + 5]]
        readings = [
            [np.array([to_number(cell, decimal) for cell in part]) for part in cells]
            for decimal in ".,"
        ]
        if _is_bar(min(readings, key=lambda parts: np.isnan(np.concatenate(parts)).sum())):
            return columns[i], columns[i + 3]
    raise Undecided(
        "the file has no header, and its columns are not plainly open, high, low and close",
        option("column", "<number>"),
    )


def _is_bar(values: list[np.ndarray]) -> bool:
    if len({len(part) for part in values[:4]}) > 1:
        return False
    opening, high, low, close = values[:4]
    inside = (low > 0) & (low <= np.minimum(opening, close)) & (high >= np.maximum(opening, close))
    if inside.sum() < 0.9 * np.isfinite(close).sum() or not (inside & (low < high)).any():
        return False
    if len(values) == 5 and len(fifth := values[4]) == len(close):
        # A fifth column that follows the close is an adjusted close or an average.
        ratio = (fifth / np.where(inside, close, np.nan))[inside & (fifth > 0)]
        if len(ratio) > 1 and np.median(np.abs(np.diff(np.log(ratio)))) < 0.01:
            return not (ratio.max() < 1.5 and np.ptp(fifth[inside]) > 0)
    return True
