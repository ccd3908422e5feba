"""Decide which columns to read: the prices asked for, and the text that tells series apart."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, compress

from .errors import LIKE_RETURNS, Undecided, listing, not_found, several_tickers
from .headers import Column, Role, distinct_names, fold
from .layout import Layout
from .numbers import count_digits, is_number
from .price_column import choose_price, open_and_close
from .request import Request

_MOST_LABELS = 24  # Statistics offices give a code and a name for each of about ten keys.
_CODE = re.compile(r"(?i:(^|[ _.])(id|code|fips))$|[a-z](ID|Id|Code)$")
_MISSING = re.compile(r"(?i)#?n/?an?|null|\W+")


@dataclass(frozen=True)
class Selection:
    """The columns to read."""

    prices: dict[str, Column]  # by name, which is empty for a file's one plain close
    labels: list[Column]  # columns of text, which may tell series apart
    symbols: list[str]  # those to look for among the labels, since no header has them
    opening: Column | None  # the supposed open, where the close was recognised by its place alone


def select_columns(
    layout: Layout, columns: list[str | int], symbols: list[str], request: Request
) -> Selection:
    """Choose the columns, following the user's `columns` and `symbols` where given."""
    labels = _label_columns(layout)
    numbers = [c for c in layout.numeric if c not in (layout.clock, *layout.parts, *labels)]
    numeric = [c for c in numbers if not Role.DATE <= c.role <= Role.SYMBOL]
    # Among many assets, one may be called "DAY", and one may have no price in the sample.
    possible = {*numeric, *filter(_has_fractions, numbers), *filter(_is_blank, layout.columns)}
    every = [c for c in layout.columns if c in possible and c not in layout.dates]

    # A pool holds the columns among which one series' price is to be found.
    pools, opening = request.each(columns, partial(_named, layout.columns)), None
    searched = list(chain(*pools)) if columns else every
    tickers = any(c.role == Role.SYMBOL for c in labels)
    in_rows = [s for s in symbols if labels and (tickers or not _headed_by(searched, s))]
    if in_headers := [symbol for symbol in symbols if symbol not in in_rows]:
        pools = request.each(in_headers, partial(_of_ticker, searched))
        if not request.many:
            pools = [[c for c in pools[0] if all(c in pool for pool in pools)]]
            if not pools[0]:
                raise several_tickers(in_headers)
    elif not (columns or numeric):
        raise Undecided("no column of prices was found", "column")
    elif not columns:
        _refuse_returns(numeric)
        pools = _assets(numeric, every) if request.many else [numeric]
        if len(numeric) >= 4 and not layout.named_width:
            opening, price = open_and_close(numeric)
            pools = [[price]]
    if request.many and columns:  # "Open" stands for that of every ticker.
        pools = [[c] for c in chain(*pools)]

    price_in = partial(_price, layout, numeric, bool(columns))
    found = request.each(pools, price_in, name=lambda pool: pool[0].label)
    prices = _by_name(list(dict.fromkeys(found)), layout)
    unasked = not (columns or in_headers) or len(numbers) == 1
    only, *others = prices.values()
    if unasked and not others and (only.role <= Role.PRICE or not only.name) and not only.asset:
        prices = {"": only}
    return Selection(prices, [c for c in labels if c not in found], in_rows, opening)


def _price(layout: Layout, numeric: list[Column], named: bool, pool: list[Column]) -> Column:
    """Take the one price in a pool: all the `numeric` columns, some of them, or those `named`."""
    _refuse_returns(pool)
    if named and len(pool) > 1:
        hints = listing(distinct_names(pool))
        raise ValueError(f"several columns have that name; give one of {hints}")
    if not (narrowed := named or pool != numeric):
        _refuse_unreadable_close(layout, min(c.role for c in pool))
    price = pool[0] if narrowed and len(pool) == 1 else choose_price(pool)
    _refuse_patchy_adjusted(price, pool)
    if price in layout.dates_of(price):
        raise Undecided(f"{price.label!r} holds the dates, not prices", "column")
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


def _by_name(prices: list[Column], layout: Layout) -> dict[str, Column]:
    """Name each price by its header, or by the ticker above it if that header is repeated."""
    twins = defaultdict(list)
    for c in layout.columns:
        twins[c.label].append(c.tags)
    varies = {
        label: [len(set(row)) > 1 for row in zip(*tags, strict=True)]
        for label, tags in twins.items()
    }
    names = [" ".join(compress(c.tags, varies[c.label])).strip() or c.label for c in prices]
    return dict(zip(distinct_names(prices, names), prices, strict=True))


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
            or [c for c in columns if name in (c.name, c.numbered(), c.numbered(c.name))]
            or [c for c in columns if plain in (fold(c.label), fold(c.name).strip("<>"))]
            or [c for c in columns if name in c.tags and not name.isdecimal()]
        )
        if found:
            return found
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(columns):
        return [columns[int(wanted) - 1]]
    raise not_found("column", wanted, distinct_names(columns))


def _of_ticker(columns: Sequence[Column], symbol: str) -> list[Column]:
    if found := _headed_by(columns, symbol):
        return found
    tags = [tag for c in columns for tag in c.tags]
    raise not_found("symbol", symbol, tags + distinct_names(columns))


def _headed_by(columns: Sequence[Column], symbol: str) -> list[Column]:
    """Find the columns headed by just this ticker, else as in "AAPL.Close" or "AAPL US Equity"."""
    if same := [c for c in columns if symbol == c.label or symbol in c.tags]:
        return same
    texts = {c: [fold(text) for text in (c.name, c.label, c.numbered(), *c.tags)] for c in columns}
    word = re.compile(rf"(?<![^\W_]){re.escape(plain := fold(symbol))}(?![^\W_])")
    whole = [c for c in columns if plain in texts[c]]
    return whole or [c for c in columns if word.search(fold(" ".join((c.name, *c.tags))))]


def _label_columns(layout: Layout) -> list[Column]:
    """List the columns named as tickers, then other columns of text or of numeric codes."""
    named = [c for c in layout.columns if c.role == Role.SYMBOL and c != layout.dates[0]]
    numbers = (c for c in layout.numeric if not _CODE.search(c.name))
    taken = {layout.clock, *layout.parts, *layout.dates, *numbers}
    text = [c for c in layout.columns if c not in taken and c.role == Role.UNKNOWN and c.sample]
    return [c for c in named + text if not (_has_fractions(c) or _is_blank(c))][:_MOST_LABELS]


def _has_fractions(column: Column) -> bool:
    fractions = [cell for cell in column.sample if re.fullmatch(r"\d+[.,]\d*[1-9]\d*", cell)]
    return 2 * len(fractions) > len(column.sample)


def _is_blank(column: Column) -> bool:
    return bool(column.name) and all(map(_MISSING.fullmatch, column.sample))
