"""Recognise the closing price among one asset's columns, by their headers or by their values."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .errors import NotPrices, Undecided, listing, several_tickers
from .headers import Column, Role, describe, distinct_names, fold, is_logarithm
from .numbers import count_digits

_VALUE = ("value", "wert", "valeur", "valor")
_LIKE_RETURNS = "the values of {} are often negative, so they look like returns, not prices"
# "Growth" alone may name a fund, and "5%" a bond. RCH and PCH are Eurostat's codes.
_NAMES_A_RATE = re.compile(
    r"(?i)\b(changes?|chg|growth|variation|variación|veränderung)\b[^/\d]{0,20}(%|per ?cent|\brate)"
    r"|((?<!\d)%|per ?cent\w*|pct|\brate of)[\W_]*(change|chg|growth)"
    r"|\b((year|quarter|month).(on|over).(year|quarter|month)|yoy|y/y|qoq|q/q|m/m|[rp]ch_\w+)\b"
)


def choose_price(columns: Sequence[Column]) -> Column:
    """Take the adjusted close, else the close, the last price, a plain price or the only column.

    `Undecided` is raised if there are several tickers, or no column is clearly the price.
    """
    named = [c for c in columns if c.role <= Role.PRICE]
    if not named:
        return _without_price_name(columns)

    if len(tickers := list(dict.fromkeys(c.ticker for c in named))) > 1:
        every_header_repeats = 1 not in Counter(c.name for c in columns).values()
        raise several_tickers(tickers) if every_header_repeats else unclear(columns)

    best = [c for c in named if c.role == min(c.role for c in named)]
    exact = [c for c in named if describe(c.name)[1]]
    winners = [c for c in best if c in exact] if exact else best
    if len(winners) != 1:
        raise unclear(winners or [*best, *exact])
    if _has_rival(winners[0], columns):
        raise unclear(columns)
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
    others = [c for c in unknown if c.name]
    exact = describe(price.name)[1]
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
    raise unclear(columns)


def unclear(columns: Sequence[Column]) -> Undecided:
    names = listing(distinct_names(columns), most=12)
    cause = f"no column is clearly the closing price among {names}"
    tall = len({c.tags for c in columns}) > 1
    if len(columns) > 1 and not tall and any(c.name and c.role != Role.NOT_PRICE for c in columns):
        return Undecided(f"{cause}, which may be several tickers", "column", "symbol")
    return Undecided(cause, "column")


def refuse_returns(columns: list[Column]) -> None:
    """Refuse a table of returns as a whole, or its one positive column might pass for a price."""
    likely = [c for c in columns if c.role != Role.NOT_PRICE] or columns
    negative = {c: c.values[c.values < 0] for c in likely}
    mixed = [c for c in likely if len(set(negative[c])) > 1 and (c.values >= 0).any()]
    signed = [c.label for c in mixed if len(negative[c]) > np.isfinite(c.values).sum() / 4]
    named = any(c.role <= Role.PRICE or c.is_signed for c in likely)
    if 2 * len(signed) > len(likely) and not named:
        raise ValueError(_LIKE_RETURNS.format(listing(signed)))


def refuse_rates(values: np.ndarray, column: Column, name: str, in_panel: bool) -> None:
    """Refuse a series that holds no prices. Its `name` is empty if the user has vouched for it.

    Among other series, `in_panel`, one ordinary step below zero gives a rate of growth away.
    A marker such as -999, or oil in April 2020, gets there by a leap.
    """
    negative = set(values[values < 0])
    if _NAMES_A_RATE.search(name):
        raise NotPrices(f"{name!r} is named like a rate of growth, not a price", "column")
    if not (values > 0).any():
        if negative:
            raise ValueError(f"prices must be positive, but those of {column.label!r} are negative")
        raise Undecided(f"{column.label!r} holds no positive prices", "column")
    if len(negative) > max(1, 0.1 * len(values)):  # One, however often it comes, is a marker.
        raise NotPrices(_LIKE_RETURNS.format(repr(column.label)), "column")
    if name and in_panel and negative - {-1}:
        known = values[~np.isnan(values)]
        steps = np.abs(np.diff(known))
        if steps[np.diff(known < 0)].min() < 6 * np.median(steps):
            raise NotPrices(f"{name!r} passes below zero, as a rate does and no price", "column")


def refuse_patchy(price: Column, columns: list[Column]) -> None:
    """An adjusted close with gaps loses rows, and filling them from the close would make jumps."""
    filled = {c: np.isfinite(c.values).sum() for c in columns if c.role <= Role.CLOSE}
    for c in filled:
        if price.role == Role.ADJUSTED and filled[price] < 0.99 * filled[c]:
            cause = f"{price.label!r} is blank in some of the rows where {c.label!r} has a price"
            raise Undecided(cause, "column")


def refuse_unreadable(columns: list[Column], others: list[Column]) -> None:
    """Do not pass over a better column among the `others` because its numbers are unclear."""
    best = min(Role.NOT_PRICE, *(c.role for c in columns))
    for c in others:
        if c.role < best and (cell := next(filter(count_digits, c.sample), None)):
            raise Undecided(f"{cell!r} in column {c.label!r} is not a number", "column")


def open_and_close(columns: list[Column]) -> tuple[Column, Column]:
    """Recognise open, high, low and close without a header, by the high and low between them."""
    values = [c.values for c in columns]
    for i in range(len(columns) - 3):
        if _is_bar(values[i : i + 5]):
            return columns[i], columns[i + 3]
    cause = "the file has no header, and its columns are not plainly open, high, low and close"
    raise Undecided(cause, "column")


def _is_bar(values: list[np.ndarray]) -> bool:
    opening, high, low, close = values[:4]
    inside = (low > 0) & (low <= np.minimum(opening, close)) & (high >= np.maximum(opening, close))
    if inside.sum() < 0.9 * np.isfinite(close).sum() or not (inside & (low < high)).any():
        return False
    for fifth in values[4:]:
        # A fifth column that follows the close is an adjusted close or an average.
        ratio = (fifth / np.where(inside, close, np.nan))[inside & (fifth > 0)]
        if len(ratio) > 1 and np.median(np.abs(np.diff(np.log(ratio)))) < 0.01:
            return not (ratio.max() < 1.5 and np.ptp(fifth[inside]) > 0)
    return True


def check_open_and_close(opens: np.ndarray, closes: np.ndarray) -> None:
    """Refuse unnamed columns that run close, high, low, open: a bar opens near the last close."""
    if np.nansum(abs(closes[1:] - opens[:-1])) < 0.7 * np.nansum(abs(opens[1:] - closes[:-1])):
        cause = "the file has no header, and its close seems to come before its open"
        raise Undecided(cause, "column")
