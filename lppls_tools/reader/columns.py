"""Decide which columns to read: the prices asked for, and the text that tells series apart."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from itertools import chain

from . import price_column
from .assets import group_by_asset, with_tickers
from .errors import JOINER, Undecided, listing, not_found, several_tickers
from .headers import Column, Role, distinct_names, fold
from .kinds import Kind, kinds_of
from .layout import Layout
from .request import Request

_MOST_LABELS = 24  # Statistics offices give a code and a name for each of about ten keys.
Pool = list[Column]  # the columns among which one series' price is to be found


@dataclass(frozen=True)
class Selection:
    """The columns to read."""

    prices: dict[str, Column]  # by name, which is empty for a file's one plain close
    labels: list[Column]  # columns of text or codes, which may tell series apart
    symbols: list[str]  # those to look for among the labels, since no header has them
    opening: Column | None  # the supposed open, where the close was recognised by its place alone
    reasons: dict[Column, str]  # why each column is left out, if it comes to that

    def enter_unused(self, layout: Layout, keys: list[Column], request: Request) -> None:
        """Enter in the request's account each column that supplies no price, date or key."""
        prices = self.prices.values()
        used = {c.position for c in chain(prices, keys, *map(layout.dates_of, prices))}
        for c, name in zip(layout.columns, distinct_names(layout.columns), strict=True):
            if c.position not in used and c != layout.clock and (c.name or c.sample):
                request.account.leave_out(self.reasons[c], name)


def select_columns(layout: Layout, is_long: Callable[[], bool], request: Request) -> Selection:
    """Sort the columns by kind, pool those of each series wanted, and take each pool's price."""
    kinds = kinds_of(layout, is_long)
    numbers = with_tickers([c for c in kinds if kinds[c] == Kind.NUMBERS])
    labels = [c for c in kinds if kinds[c] == Kind.LABELS]
    labels = sorted(labels, key=lambda c: c.role != Role.SYMBOL)[:_MOST_LABELS]
    headed, in_rows = _place_names(request, layout, numbers, labels, is_long)

    opening = None
    filled = [c for c in numbers if not c.is_blank]
    if asked := headed.names:
        pools = _pools_asked_for(headed, layout, numbers)
    elif not filled:
        raise Undecided("no column of prices was found", "column")
    elif len(filled) >= 4 and not layout.named_width:
        opening, close = price_column.open_and_close(filled)
        pools = [[close]]
    else:
        price_column.refuse_returns(filled)
        pools = group_by_asset(numbers, is_long) if request.many else [numbers]
    price_of = partial(_price_of, layout, request, unasked=not asked and len(pools) == 1)
    prices = request.each(pools, price_of, name=lambda pool: pool[0].ticker or pool[0].label)
    # Where one series is wanted, do not take the asset that happens to be called NAV.
    vague = not (asked or request.many) and Role.LAST <= prices[0].role <= Role.PRICE
    if vague and len(group_by_asset(filled, is_long)) > 1:
        raise price_column.unclear(filled)

    named = _by_name(list(dict.fromkeys(prices)), numbers)
    if len(named) == 1 and _is_plain(prices[0]) and (len(filled) == 1 or not asked):
        named = {"": prices[0]}
    passed_over = "not asked for" if asked else "not the closing price"
    reasons = {c: passed_over if kind == Kind.NUMBERS else kind.value for c, kind in kinds.items()}
    return Selection(named, [c for c in labels if c not in prices], in_rows, opening, reasons)


def _place_names(
    request: Request, layout: Layout, numbers: Pool, labels: Pool, is_long: Callable[[], bool]
) -> tuple[Request, list[str]]:
    """Sort the user's names into a request for columns and their symbols, and symbols in the rows.

    A series' whole name, such as "Zorbia / hpnom", may be given as either a column or a symbol.
    """
    columns = list(request.columns)
    symbols = list(request.symbols)
    headers = [c.label for c in layout.columns]
    for name in [*columns, *symbols] if labels else []:
        if not isinstance(name, str) or _named(numbers, layout.columns, name):
            continue
        key, _, heading = name.rpartition(JOINER)
        if key and _named(numbers, [], heading):
            columns = [*(other for other in columns if other not in (name, heading)), heading]
            symbols = [*(other for other in symbols if other not in (name, key)), key]
        elif name in columns and not get_close_matches(name, headers, cutoff=0.8) and is_long():
            columns.remove(name)
            symbols.append(name)
    tickers = any(c.role == Role.SYMBOL for c in labels)
    in_rows = [s for s in symbols if labels and (tickers or not _headed_by(numbers, s))]
    symbols = [symbol for symbol in symbols if symbol not in in_rows]
    return replace(request, columns=columns, symbols=symbols), in_rows


def _pools_asked_for(request: Request, layout: Layout, numbers: Pool) -> list[Pool]:
    """Give a pool for each of the columns or, if there are symbols, for each symbol among them."""

    def of_column(name: str | int) -> list[Pool]:
        if not (found := _named(numbers, layout.columns, name)):
            raise not_found("column", name, distinct_names(layout.columns))
        if len(found) == 1 or all(c.ticker == name for c in found):
            return [found]
        if request.many or request.symbols:  # "Open" stands for that of every ticker.
            return [[c] for c in found]
        hints = listing(distinct_names(found))
        raise ValueError(f"several columns have that name; give one of {hints}")

    def of_symbol(symbol: str) -> Pool:
        if found := _headed_by(searched, symbol):
            return found
        tags = [tag for c in searched for tag in c.tags]
        raise not_found("symbol", symbol, tags + distinct_names(searched))

    pools = [pool for found in request.each(request.columns, of_column) for pool in found]
    searched = [c for pool in pools for c in pool] or numbers
    if not request.symbols:
        return pools
    pools = request.each(request.symbols, of_symbol)
    if request.many:
        return [[c] for pool in pools for c in pool] if request.columns else pools
    if not (common := [c for c in pools[0] if all(c in pool for pool in pools)]):
        raise several_tickers(request.symbols)
    return [common]


def _price_of(layout: Layout, request: Request, pool: Pool, unasked: bool) -> Column:
    """Take a pool's price. `unasked` says that the pool is the whole table, and not a choice."""
    pool = [c for c in pool if not c.is_blank] or [min(pool, key=lambda c: c.role)]
    if not request.many:
        price_column.refuse_returns(pool)
    if unasked:
        price_column.refuse_unreadable(pool, [c for c in layout.columns if c not in layout.numeric])
    price = price_column.choose_price(pool) if len(pool) > 1 or unasked else pool[0]
    if not request.for_analysis:
        price_column.refuse_patchy(price, pool)
    if price in layout.dates_of(price):
        raise Undecided(f"{price.label!r} holds the dates, not prices", "column")
    return price


def _is_plain(price: Column) -> bool:
    """Say whether a header names no asset, so that the series goes by its file's name."""
    return (price.role <= Role.PRICE or not price.name) and not (price.asset or price.ticker)


def _by_name(prices: Pool, numbers: Pool) -> dict[str, Column]:
    """Name each price by its header, or by the ticker above it if that header says too little."""
    headers = Counter(c.label for c in numbers)
    unclear = [c for c in prices if headers[c.label] > 1 or (c.ticker in c.tags and c.is_field)]
    names = {c: c.label for c in prices} | {c: c.ticker for c in unclear if c.ticker}
    uses = Counter(names.values())
    names |= {c: f"{n} {c.name}" for c, n in names.items() if n == c.ticker and uses[n] > 1}
    return dict(zip(distinct_names(prices, list(names.values())), prices, strict=True))


def _named(numbers: Pool, others: Sequence[Column], wanted: str | int) -> Pool:
    """Find columns by header or by the name of their series, else by number."""
    columns = list({c.position: c for c in (*others, *numbers)}.values())
    name = " ".join(str(wanted).split())
    if isinstance(wanted, str) and (
        found := [c for c in columns if name == c.label]
        or [c for c in columns if name == c.ticker and c.is_field]
        or [c for c in columns if name == c.ticker and c.label == c.name]
        or [c for c in columns if name in (c.name, f"{c.ticker} {c.name}")]
        or [c for c in columns if fold(name) in (fold(c.label), fold(c.name).strip("<>"))]
        or [c for c in columns if name in c.tags and not name.isdecimal()]
    ):
        return found
    number = re.fullmatch(r"(?:.* \(column )?(\d+)\)?", name)
    return [c for c in columns if number and c.position + 1 == int(number[1])]


def _headed_by(columns: Pool, symbol: str) -> Pool:
    """Find the columns headed by just this ticker, else as in "AAPL.Close" or "AAPL US Equity"."""
    plain = fold(symbol)
    word = re.compile(rf"(?<![^\W_]){re.escape(plain)}(?![^\W_])")
    return (
        [c for c in columns if symbol in (c.label, c.ticker, *c.tags)]
        or [c for c in columns if plain in map(fold, (c.ticker, *c.tags))]
        or ([] if symbol.isdecimal() else _named(columns, [], symbol))
        or [c for c in columns if word.search(fold(" ".join((c.label, *c.tags))))]
    )
