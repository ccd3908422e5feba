"""Decide which columns to read: the price, the date, the time and the ticker."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .date_cells import read_clock
from .errors import LIKE_RETURNS, Undecided, listing
from .headers import Column, Role, describe, fold
from .layout import Layout
from .numbers import count_digits, is_number, to_number

_VALUE = ("value", "wert", "valeur", "valor")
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
    numeric = [c for c in layout.numeric if c != clock and not Role.DATE <= c.role <= Role.SYMBOL]
    labels = _label_columns(layout, clock)
    pool = numeric if column is None else _named(layout.columns, column)
    in_rows = any(c.role == Role.SYMBOL for c in labels)
    if symbol is not None and not in_rows and (headed := _headed_by(pool, symbol)):
        pool, symbol = headed, None
    elif symbol is not None and not labels:
        names = listing(text for c in pool for text in (*c.tags, c.label) if text)
        raise Undecided(f"there is no ticker {symbol!r} among {names}", "symbol")

    opening = None
    if not pool:
        raise Undecided("no column of prices was found", "column")
    _refuse_returns(pool)
    if len(pool) == 1 and (column is not None or pool != numeric):  # The user's choice stands.
        price = pool[0]
    elif column is not None:
        numbers = ", ".join(str(c.position + 1) for c in pool[:8])
        raise ValueError(f"columns {numbers} are all called {column!r}; give the number of one")
    elif len(pool) >= 4 and not layout.named_width:
        opening, price = _open_and_close(pool)
    else:
        _refuse_unreadable_close(layout, min(c.role for c in pool))
        price = choose_price(pool)
        _refuse_patchy_adjusted(price, pool)
    date = _date_columns(layout, price)
    if price in date:
        raise Undecided(f"{price.label!r} holds the dates, not prices", "column")
    return Selection(price, date, clock, [c for c in labels if c != price], symbol, opening)


def choose_price(columns: Sequence[Column]) -> Column:
    """Take the adjusted close, else the close, the last price, a plain price or the only column.

    The columns, of a file or of a data frame, are those that hold numbers. `Undecided` is raised
    if there are several tickers, or no column is clearly the price.
    """
    named = [c for c in columns if c.role <= Role.PRICE]
    if not named:
        return _without_price_name(columns)

    for role in sorted({c.role for c in named}):
        peers = [c for c in named if c.role == role]
        if len({c.name for c in peers}) == 1 and len({c.tags for c in peers}) > 1:
            if 1 in Counter(c.name for c in columns).values():  # Tickers would repeat every header.
                raise _unclear(columns)
            rows = zip(*(c.tags for c in peers), strict=True)
            raise several_tickers(next(row for row in rows if len(set(row)) > 1))

    best = [c for c in named if c.role == min(c.role for c in named)]
    exact = [c for c in named if describe(c.name)[1]]
    winners = [c for c in best if c in exact] if exact else best
    if len(winners) != 1:
        raise _unclear(winners or [*best, *exact])
    if _has_rival(winners[0], columns):
        raise _unclear(columns)
    return winners[0]


def _has_rival(price: Column, columns: Sequence[Column]) -> bool:
    """Say whether another column may be the one meant, though this one has the best name."""
    assets = [c.asset for c in columns if c.role < Role.PRICE and c.asset]
    if price.asset and any(asset != price.asset for asset in assets):
        return True
    # Beside other columns, "Value" is often the turnover, and the close has an unknown name.
    unknown = [c for c in columns if c.role == Role.UNKNOWN]
    if fold(price.name) in _VALUE and unknown:
        return True
    # "NAV" may be one asset among several, unless an open, a high or a volume is in sight. A name
    # with further words ("Real Price") is trusted only if such fields far outnumber the unknown.
    others, exact = [c for c in unknown if c.name], describe(price.name)[1]
    is_close = "clos" in fold(price.name) or any(c.role == Role.CLOSE for c in columns)
    vague = price.role >= Role.LAST or not (exact or is_close)
    needed = 0 if exact and all(c.tags == price.tags for c in others) else 2 * len(others)
    return vague and bool(others) and sum(c.role == Role.NOT_PRICE for c in columns) <= needed


def _without_price_name(columns: Sequence[Column]) -> Column:
    by_name = {fold(c.name): c for c in columns}
    if by_name.keys() >= set("ohlc"):  # Alone, "C" is as likely a ticker.
        return by_name["c"]
    others = [c for c in columns if c.role != Role.NOT_PRICE]
    others = others or [c for c in columns if c.is_logarithm]
    # Beside an open or a low, an unknown name may as well be the high as the close.
    if len(others) == 1 and len(columns) <= 2 and not by_name.keys() & {"open", "high", "low"}:
        return others[0]
    raise _unclear(columns)


def several_tickers(tickers: Sequence[object]) -> Undecided:
    """Build the error for data that hold more than one asset."""
    return Undecided(f"there are several tickers ({listing(tickers)})", "symbol")


def _unclear(columns: Sequence[Column]) -> Undecided:
    counts = Counter(c.label for c in columns)
    labels = (_numbered(c) if counts[c.label] > 1 else c.label for c in columns)
    cause = f"no column is clearly the closing price among {listing(labels, most=12)}"
    tall = len({c.tags for c in columns}) > 1
    if len(columns) > 1 and not tall and any(c.name and c.role != Role.NOT_PRICE for c in columns):
        return Undecided(f"{cause}, which may be several tickers", "column", "symbol")
    return Undecided(cause, "column")


def _numbered(column: Column) -> str:
    return f"{column.name} (column {column.position + 1})"


def _refuse_returns(columns: list[Column]) -> None:
    """Refuse a table of returns as a whole, or its one positive column might pass for a price."""
    likely = [c for c in columns if c.role != Role.NOT_PRICE] or columns
    minus = {c: [cell for cell in c.sample if cell[0] == "-" and is_number(cell)] for c in likely}
    signed = [c for c in likely if len(set(minus[c])) > 1 and 4 * len(minus[c]) > len(c.sample)]
    if 2 * len(signed) > len(likely) and not any(
        c.role <= Role.PRICE or c.is_signed for c in likely
    ):
        raise ValueError(LIKE_RETURNS.format(listing(c.label for c in signed)))


def _refuse_patchy_adjusted(price: Column, columns: list[Column]) -> None:
    """An adjusted close with gaps loses rows, and filling them from the close would make jumps."""
    filled = {c: sum(map(is_number, c.sample)) for c in columns if c.role <= Role.CLOSE}
    for c in filled:
        if price.role == Role.ADJUSTED and filled[price] < 0.99 * filled[c]:
            cause = f"{price.label!r} is blank in some of the rows where {c.label!r} has a price"
            raise Undecided(cause, "column")


def _refuse_unreadable_close(layout: Layout, best: Role) -> None:
    """Do not pass over a better column merely because its numbers are not understood."""
    for c in layout.columns:
        better = c.role < min(best, Role.NOT_PRICE) and c not in layout.numeric
        if better and (cell := next(filter(count_digits, c.sample), None)):
            raise Undecided(f"{cell!r} in column {c.label!r} is not a number", "column")


def _named(columns: Sequence[Column], wanted: str | int) -> list[Column]:
    """Find columns by header, else by number."""
    if isinstance(wanted, str):
        name = " ".join(wanted.split())
        found = [c for c in columns if name in (c.name, c.label, _numbered(c))]
        found = found or [c for c in columns if fold(name) == fold(c.name).strip("<>")]
        if found := found or [c for c in columns if name in c.tags and not name.isdecimal()]:
            return found
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(columns):
        return [columns[int(wanted) - 1]]
    names = listing((c.label for c in columns), most=12)
    raise Undecided(f"there is no column {wanted!r} among {names}", "column")


def _headed_by(columns: Sequence[Column], symbol: str) -> list[Column]:
    """Find the columns headed by just this ticker, else as in "AAPL.Close" or "AAPL US Equity"."""
    texts = {c: [fold(text) for text in (c.name, *c.tags)] for c in columns}
    word = re.compile(rf"(?<![^\W_]){re.escape(fold(symbol))}(?![^\W_])")
    whole = [c for c in columns if fold(symbol) in texts[c]]
    return whole or [c for c in columns if any(map(word.search, texts[c]))]


def _date_columns(layout: Layout, price: Column) -> list[Column]:
    """Find the year, the month and perhaps the day if they have a column each, else the date."""
    first, by_role = layout.dates[0], {c.role: c for c in layout.columns}
    if first.role == Role.YEAR and Role.MONTH in by_role:
        day = by_role.get(Role.DAY) or by_role.get(Role.DATE)
        return [by_role[Role.YEAR], by_role[Role.MONTH], *([day] if day else [])]
    # Of tables side by side, take the price's own dates. pandas calls a second "Date" "Date.1".
    stems = {c: c.name.rstrip("._ 0123456789") for c in layout.dates}
    twins = [c for c in stems if first.name and stems[c] == stems[first]]
    before = [c for c in twins if c.position < price.position]
    return [max(before, key=lambda c: c.position, default=first)]


def _clock_column(layout: Layout) -> Column | None:
    """Find times by their form, or digits such as 093000 by their header or their place."""
    date = layout.dates[0]
    bare_bars = not layout.named_width and len(layout.numeric) > 4
    for c in layout.columns:
        placed = bare_bars and c.position == date.position + 1
        digits = r"\d{1,6}" if c.role == Role.TIME else r"\d{4}00" if placed else None
        written = 2 * sum(read_clock(cell) is not None for cell in c.sample) > len(c.sample)
        bare = digits and all(re.fullmatch(digits, cell) for cell in c.sample)
        if c != date and c.sample and (written or bare):
            return c
    return None


def _label_columns(layout: Layout, clock: Column | None) -> list[Column]:
    """List the columns named as tickers, then other columns of text."""
    named = [c for c in layout.columns if c.role == Role.SYMBOL and c != layout.dates[0]]
    others = [c for c in layout.columns if c not in (clock, *layout.dates, *layout.numeric)]
    text = [c for c in others if c.role == Role.UNKNOWN and not all(map(is_number, c.sample))]
    return (named + text)[:_MOST_LABELS]


def _open_and_close(columns: list[Column]) -> tuple[Column, Column]:
    """Recognise open, high, low and close without a header, by the high and low between them."""
    readings = (
        [np.array([to_number(cell, decimal) for cell in c.sample]) for c in columns]
        for decimal in ".,"
    )
    values = min(readings, key=lambda reading: np.isnan(np.concatenate(reading)).sum())
    for i in range(len(columns) - 3):
        if _is_bar(values[i : i + 5]):
            return columns[i], columns[i + 3]
    cause = "the file has no header, and its columns are not plainly open, high, low and close"
    raise Undecided(cause, "column")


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
