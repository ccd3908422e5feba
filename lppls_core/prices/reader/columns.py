"""Decide which columns to read: the price, the date, the time and the ticker."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, compress
from typing import Any

import numpy as np

from .date_cells import is_year, read_clock
from .dates import counts_periods
from .errors import LIKE_RETURNS, Fail, NothingLeft, Undecided, listing, not_found, several_tickers
from .headers import Column, Role, describe, fold, is_logarithm
from .layout import Layout
from .numbers import count_digits, is_number, to_numbers

_VALUE = ("value", "wert", "valeur", "valor")
_MOST_LABELS = 24  # Statistics offices give a code and a name for each of about ten keys.
_CODE = re.compile(r"(?i:(^|[ _.])(id|code|fips))$|[a-z](ID|Id|Code)$")
_MISSING = re.compile(r"(?i)#?n/?an?|null|\W+")


@dataclass(frozen=True)
class Selection:
    """The columns to read."""

    prices: dict[str, Column]  # by name, which is empty for a file's one plain close
    dates: dict[Column, tuple[Column, ...]]  # each price's date, whole or in parts
    clock: Column | None  # the time of day, if it has a column of its own
    labels: list[Column]  # columns of text, which may tell series apart
    symbols: list[str]  # those to look for among the labels, since no header has them
    opening: Column | None  # the supposed open, where the close was recognised by its place alone


def select_columns(
    layout: Layout, columns: list[str | int], symbols: list[str], many: bool, fail: Fail
) -> Selection:
    """Choose the columns, following the user's `columns` and `symbols` where given."""
    clock, parts = _clock_column(layout), _date_parts(layout)
    labels = _label_columns(layout, {clock, *parts})
    numbers = [c for c in layout.numeric if c not in (clock, *parts, *labels)]
    numeric = [c for c in numbers if not Role.DATE <= c.role <= Role.SYMBOL]
    # Among many assets, one may be called "DAY", and one may have no price in the sample.
    possible = {*numeric, *filter(_has_fractions, numbers), *filter(_is_blank, layout.columns)}
    every = [c for c in layout.columns if c in possible and c not in layout.dates]

    # A pool holds the columns among which one series' price is to be found.
    pools, opening = _pools(layout.columns, columns, _named, fail), None
    searched = list(chain(*pools)) if columns else every
    tickers = any(c.role == Role.SYMBOL for c in labels)
    in_rows = [s for s in symbols if labels and (tickers or not _headed_by(searched, s))]
    if in_headers := [symbol for symbol in symbols if symbol not in in_rows]:
        pools = _pools(searched, in_headers, _headed_by, fail)
        if not many:
            pools = [[c for c in pools[0] if all(c in pool for pool in pools)]]
            if not pools[0]:
                raise several_tickers(in_headers)
    elif not (columns or numeric):
        raise Undecided("no column of prices was found", "column")
    elif not columns:
        _refuse_returns(numeric)
        pools = _assets(numeric, every) if many else [numeric]
        if len(numeric) >= 4 and not layout.named_width:
            opening, price = _open_and_close(numeric)
            pools = [[price]]

    if many and columns:  # "Open" stands for that of every ticker.
        pools = [[c] for c in chain(*pools)]
    dates: dict[Column, tuple[Column, ...]] = {}
    for pool in pools:
        try:
            price = _price(layout, pool, bool(columns), pool != numeric)
            if price in (date := parts or _own_dates(layout, price)):
                raise Undecided(f"{price.label!r} holds the dates, not prices", "column")
            dates[price] = date
        except ValueError as error:
            fail(pool[0].label, error)
    if not dates:
        raise NothingLeft
    prices = _names(list(dates), layout)
    unasked = not (columns or in_headers) or len(numbers) == 1
    only, *others = dates
    if unasked and not others and (only.role <= Role.PRICE or not only.name) and not only.asset:
        prices = {"": only}
    return Selection(prices, dates, clock, [c for c in labels if c not in dates], in_rows, opening)


def _pools(
    columns: list[Column], names: list[Any], find: Callable[..., list[Column]], fail: Fail
) -> list[list[Column]]:
    """Give the columns that `find` has for each name, and report the names that have none."""
    found = {name: find(columns, name) for name in names}
    keyword = "column" if find is _named else "symbol"
    tags = [tag for c in columns for tag in c.tags if keyword == "symbol"]
    for name in (name for name in names if not found[name]):
        fail(str(name), not_found(keyword, name, [*tags, *_hints(columns)]))
    if names and not any(found.values()):
        raise NothingLeft
    return list(filter(None, found.values()))


def _price(layout: Layout, pool: list[Column], named: bool, narrowed: bool) -> Column:
    """Take the one price among these columns, which the user may have `named` or `narrowed`."""
    _refuse_returns(pool)
    if len(pool) == 1 and (named or narrowed):
        return pool[0]
    if named:
        raise ValueError(f"several columns have that name; give one of {listing(_hints(pool))}")
    if not narrowed:
        _refuse_unreadable_close(layout, min(c.role for c in pool))
    price = choose_price(pool)
    _refuse_patchy_adjusted(price, pool)
    return price


def _assets(numeric: list[Column], every: list[Column]) -> list[list[Column]]:
    """Group the columns by asset: all are one asset's, or each has some, or each has one."""
    with suppress(Undecided):
        choose_price(numeric)
        return [numeric]
    closes = defaultdict(list)
    fields = [c for c in numeric if c.role <= Role.NOT_PRICE]
    if 2 * len(fields) > len(numeric):  # Most headers are like "Close" or "AAPL.Open".
        for c in fields:
            if c.role <= Role.LAST:
                closes[c.tags, frozenset(c.asset)].append(c)
    if len(closes) > 1:
        return list(closes.values())
    # A volume is no asset, but LOW may be.
    assets = [c for c in every if c.role != Role.NOT_PRICE or re.fullmatch("[A-Z]{1,4}", c.name)]
    one_asset = closes or 2 * sum(c.role == Role.NOT_PRICE for c in fields) > len(every)
    return [numeric] if one_asset else [[c] for c in assets]


def _names(prices: list[Column], layout: Layout) -> dict[str, Column]:
    """Name each price by its header, or by the ticker above it if that header is repeated."""
    twins = defaultdict(list)
    for c in layout.columns:
        twins[c.label].append(c.tags)
    varies = {
        label: [len(set(row)) > 1 for row in zip(*tags, strict=True)]
        for label, tags in twins.items()
    }
    names = {c: " ".join(compress(c.tags, varies[c.label])).strip() or c.label for c in prices}
    counts = Counter(names.values())
    return {_numbered(c, name) if counts[name] > 1 else name: c for c, name in names.items()}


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
    level = exact and all(c.tags == price.tags for c in others)
    needed = len(others) // 20 if level else 2 * len(others)  # One ticker in many may be LOW.
    return vague and bool(others) and sum(c.role == Role.NOT_PRICE for c in columns) <= needed


def _without_price_name(columns: Sequence[Column]) -> Column:
    by_name = {fold(c.name): c for c in columns}
    if by_name.keys() >= set("ohlc"):  # Alone, "C" is as likely a ticker.
        return by_name["c"]
    others = [c for c in columns if c.role != Role.NOT_PRICE]
    others = others or [c for c in columns if is_logarithm(c.name)]
    # Beside an open or a low, an unknown name may as well be the high as the close.
    if len(others) == 1 and len(columns) <= 2 and not by_name.keys() & {"open", "high", "low"}:
        return others[0]
    raise _unclear(columns)


def _unclear(columns: Sequence[Column]) -> Undecided:
    cause = f"no column is clearly the closing price among {listing(_hints(columns), most=12)}"
    tall = len({c.tags for c in columns}) > 1
    if len(columns) > 1 and not tall and any(c.name and c.role != Role.NOT_PRICE for c in columns):
        return Undecided(f"{cause}, which may be several tickers", "column", "symbol")
    return Undecided(cause, "column")


def _hints(columns: Sequence[Column]) -> list[str]:
    """Name the columns so that each name finds just one of them."""
    counts = Counter(c.label for c in columns)
    return [_numbered(c) if counts[c.label] > 1 else c.label for c in columns]


def _numbered(column: Column, name: str = "") -> str:
    return f"{name or column.label} (column {column.position + 1})"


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
        plain = fold(name)
        found = (
            [c for c in columns if name == c.label]
            or [c for c in columns if name in (c.name, _numbered(c), _numbered(c, c.name))]
            or [c for c in columns if plain in (fold(c.label), fold(c.name).strip("<>"))]
            or [c for c in columns if name in c.tags and not name.isdecimal()]
        )
        if found:
            return found
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(columns):
        return [columns[int(wanted) - 1]]
    return []


def _headed_by(columns: Sequence[Column], symbol: str) -> list[Column]:
    """Find the columns headed by just this ticker, else as in "AAPL.Close" or "AAPL US Equity"."""
    if same := [c for c in columns if symbol == c.label or symbol in c.tags]:
        return same
    texts = {c: [fold(text) for text in (c.name, c.label, _numbered(c), *c.tags)] for c in columns}
    word = re.compile(rf"(?<![^\W_]){re.escape(plain := fold(symbol))}(?![^\W_])")
    whole = [c for c in columns if plain in texts[c]]
    return whole or [c for c in columns if word.search(fold(" ".join((c.name, *c.tags))))]


def _date_parts(layout: Layout) -> tuple[Column, ...]:
    """Find the year and its quarter, month, or month and day, if they have a column each."""
    year, by_role = layout.dates[0], {c.role: c for c in layout.columns}
    if year.role == Role.YEAR and Role.MONTH in by_role:
        day = by_role.get(Role.DAY) or by_role.get(Role.DATE)
        return year, by_role[Role.MONTH], *([day] if day else [])
    after = layout.columns[year.position + 1 :][:1]
    period = by_role.get(Role.QUARTER) or next((c for c in after if counts_periods(c.sample)), None)
    return (year, period) if period and period != year and all(map(is_year, year.sample)) else ()


def _own_dates(layout: Layout, price: Column) -> tuple[Column]:
    """Of tables side by side, take the price's own dates. pandas calls a second "Date" "Date.1"."""
    first = layout.dates[0]
    stem = first.name.rstrip("._ 0123456789")
    twins = (c for c in layout.dates if first.name and c.name.rstrip("._ 0123456789") == stem)
    before = (c for c in twins if c.position < price.position)
    return (max(before, key=lambda c: c.position, default=first),)


def _clock_column(layout: Layout) -> Column | None:
    """Find times by their form, or digits such as 093000 by their header or their place."""
    date = layout.dates[0]
    bare_bars = not layout.named_width and len(layout.numeric) > 4
    for c in layout.columns:
        placed = bare_bars and c.position == date.position + 1
        digits = r"\d{1,6}" if c.role == Role.TIME else r"\d{4}00" if placed else None
        times = (read_clock(cell) is not None for cell in c.sample if ":" in cell)
        written = 2 * sum(times) > len(c.sample)
        bare = digits and all(re.fullmatch(digits, cell) for cell in c.sample)
        if c != date and c.sample and (written or bare):
            return c
    return None


def _label_columns(layout: Layout, timing: set[Column | None]) -> list[Column]:
    """List the columns named as tickers, then other columns of text or of numeric codes."""
    named = [c for c in layout.columns if c.role == Role.SYMBOL and c != layout.dates[0]]
    taken = {*timing, *layout.dates, *(c for c in layout.numeric if not _CODE.search(c.name))}
    text = [c for c in layout.columns if c not in taken and c.role == Role.UNKNOWN and c.sample]
    return [c for c in named + text if not (_has_fractions(c) or _is_blank(c))][:_MOST_LABELS]


def _has_fractions(column: Column) -> bool:
    fractions = [cell for cell in column.sample if re.fullmatch(r"\d+[.,]\d*[1-9]\d*", cell)]
    return 2 * len(fractions) > len(column.sample)


def _is_blank(column: Column) -> bool:
    return bool(column.name) and all(map(_MISSING.fullmatch, column.sample))


def _open_and_close(columns: list[Column]) -> tuple[Column, Column]:
    """Recognise open, high, low and close without a header, by the high and low between them."""
    readings = ([to_numbers(c.sample, decimal) for c in columns] for decimal in ".,")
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
