"""Choose the price column from the headers, for files and data frames alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .errors import Undecided, listing, option
from .names import Role, describe, fold, role_of

_VALUE = ("value", "wert", "valeur", "valor")


@dataclass(frozen=True)
class Column:
    """A column's place (from 0), its header, and its text in other header rows."""

    position: int
    name: str
    tags: tuple[str, ...] = ()

    @property
    def role(self) -> Role:
        """What the header says the column holds."""
        return role_of(self.name)

    @property
    def label(self) -> str:
        """The column as reports and messages name it."""
        return self.name or f"column {self.position + 1} (no header)"

    def mentions(self, symbol: str) -> bool:
        """Say whether the ticker is in the header, as in "AAPL.Close" or "AAPL US Equity"."""
        word = re.compile(rf"(?<![^\W_]){re.escape(fold(symbol))}(?![^\W_])")
        return any(word.search(fold(text)) for text in (self.name, *self.tags))


def columns_of_symbol(columns: Sequence[Column], symbol: str) -> list[Column]:
    """Keep the columns headed by a ticker, preferring those that spell just that ticker."""
    whole = [c for c in columns if fold(symbol) in map(fold, (c.name, *c.tags))]
    return whole or [c for c in columns if c.mentions(symbol)]


def choose_price(columns: Sequence[Column]) -> Column:
    """Take the adjusted close, else the close, the last price, a plain price or the only column.

    Parameters
    ----------
    columns : sequence of Column
        The columns that hold numbers.

    Raises
    ------
    Undecided
        If there are several tickers, or no column is clearly the price.
    """
    named = [c for c in columns if c.role <= Role.PRICE]
    if not named:
        return _without_price_name(columns)

    for role in sorted({c.role for c in named}):
        peers = [c for c in named if c.role == role]
        if len({c.name for c in peers}) == 1 and len({c.tags for c in peers}) > 1:
            rows = zip(*(c.tags for c in peers), strict=True)
            tickers = next(row for row in rows if len(set(row)) > 1)
            raise several_tickers(tickers)

    best = [c for c in named if c.role == min(c.role for c in named)]
    exact = [c for c in named if describe(c.name)[1]]
    winners = [c for c in best if c in exact] if exact else best
    if len(winners) != 1:
        raise _unclear(winners or [*best, *exact])
    # Beside other columns, "Value" is often the turnover, and the close has an unknown name. And
    # with no open, high or volume in sight, "NAV" or "Gold Price" may be one asset among several.
    unknown = [c for c in columns if c.role == Role.UNKNOWN]
    if fold(winners[0].name) in _VALUE and unknown:
        raise _unclear(columns)
    bars = any(c.role == Role.NOT_PRICE for c in columns)
    if winners[0].role >= Role.LAST and any(c.name for c in unknown) and not bars:
        raise _unclear(columns)
    return winners[0]


def _without_price_name(columns: Sequence[Column]) -> Column:
    by_name = {fold(c.name): c for c in columns}
    if by_name.keys() >= set("ohlc"):  # Alone, "C" is as likely a ticker.
        return by_name["c"]
    others = [c for c in columns if c.role != Role.NOT_PRICE]
    # Beside an open or a low, an unknown name may as well be the high as the close.
    if len(others) == 1 and len(columns) <= 2 and not by_name.keys() & {"open", "high", "low"}:
        return others[0]
    raise _unclear(columns)


def several_tickers(tickers: Sequence[object]) -> Undecided:
    """Build the error for data that hold more than one asset."""
    return Undecided(f"there are several tickers ({listing(tickers)})", option("symbol"))


def _unclear(columns: Sequence[Column]) -> Undecided:
    labels = [c.label for c in columns]
    if len(set(labels)) < len(labels):
        labels = [f"{c.name} (column {c.position + 1})" for c in columns]
    remedy = option("column")
    cause = f"no column is clearly the closing price among {listing(labels)}"
    if len(columns) > 1 and any(c.name and c.role != Role.NOT_PRICE for c in columns):
        cause += ", which may be several tickers"
        remedy += f" or {option('symbol')}"
    return Undecided(cause, remedy)
