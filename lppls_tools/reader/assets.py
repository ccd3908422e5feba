"""Tell from a table as a whole whether its columns are one asset's fields, or many assets."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .errors import Undecided
from .headers import Column, Role, fold, role_of, split_field
from .price_column import choose_price

_ENOUGH_ROWS = 20  # for two assets to drift apart
_SPAN = 250  # rows, in which a moving average of 200 has begun
_NEAR = 0.2  # the mean gap between the logarithms of two columns at about the same level


def with_tickers(columns: list[Column]) -> list[Column]:
    """Note each column's ticker, from a header row of tickers or from names like "ZORB_Close"."""
    namesakes = _grouped(columns, lambda c: c.name).values()
    rows = range(len(columns[0].tags)) if columns else ()
    varying = [k for k in rows if any(len({c.tags[k] for c in same}) > 1 for same in namesakes)]
    if varying:
        tagged = [replace(c, ticker=" ".join(c.tags[k] for k in varying).strip()) for c in columns]
        swapped = [replace(c, name=c.ticker, ticker=c.name, tags=(c.name,)) for c in tagged]
        return max(tagged, swapped, key=lambda reading: sum(c.is_field for c in reading))
    readings = [dict(_split_names(columns, field_first)) for field_first in (False, True)]
    best = max(readings, key=len)
    return [best.get(c, c) for c in columns] if 2 * len(best) > len(columns) else columns


def _split_names(columns: list[Column], field_first: bool) -> Iterator[tuple[Column, Column]]:
    """Rename the columns of each ticker that has a price and other fields after their fields."""
    parts = {c: split_field(c.name, field_first) for c in columns}
    for ticker, group in _grouped(columns, lambda c: parts[c][0]).items():
        if ticker and len(group) > 1 and any(role_of(parts[c][1]) <= Role.PRICE for c in group):
            for c in group:
                yield c, replace(c, name=parts[c][1], stacked=c.label, ticker=ticker)


def _grouped(columns: list[Column], key: Callable[[Column], str]) -> dict[str, list[Column]]:
    groups: dict[str, list[Column]] = {}
    for column in columns:
        groups.setdefault(key(column), []).append(column)
    return groups


def group_by_asset(columns: list[Column], is_long: Callable[[], bool]) -> list[list[Column]]:
    """Give each asset's columns: its open, close and so on, or its one column of a panel."""
    groups = _grouped(columns, lambda c: c.ticker)
    assets = []
    for group in groups.values() if len(groups.keys() - {""}) > 1 else [columns]:
        filled = [c for c in group if not c.is_blank] or group
        assets += [group] if _is_one_asset(filled, is_long) else [[c] for c in group]
    return sorted(assets, key=lambda asset: asset[0].position)


def _is_one_asset(columns: list[Column], is_long: Callable[[], bool]) -> bool:
    """Go by the values, and else by what most of the headers say, so that no one word decides."""
    names = {fold(c.name) for c in columns}
    fields = [c for c in columns if c.is_field]
    if len(columns) == 1 or (names >= set("ohlc") and len(columns) < 10):
        return True
    if len(columns[0].held) >= _ENOUGH_ROWS:
        prices = [c for c in fields if c.role <= Role.PRICE]
        if any(_follows(c, price) for price in prices for c in fields if c not in prices):
            return True
        if len(fields) < len(columns) and names & {"open", "high", "low"}:
            return False
    # Without a close in sight, LOW, OPEN and NAV are as likely to be tickers.
    worded = [c for c in fields if not re.fullmatch("[A-Z]{1,4}", c.name) or c.is_signed]
    has_close = any(c.role <= Role.CLOSE or c.is_signed for c in worded)
    closes = [c for c in worded if c.role <= Role.CLOSE]
    if any(_is_computed(c, close) for close in closes for c in columns if c not in fields):
        return True
    if not (has_close or columns[0].ticker or names >= {"open", "high", "low"}):
        fields = worded
    try:
        price = choose_price(columns)
    except Undecided:  # If they are one asset's, the user is asked which is its price.
        return 2 * sum(c.role == Role.NOT_PRICE for c in fields) + has_close > len(columns)
    # In a long table, the assets are in the rows.
    return 2 * len(fields) >= len(columns) or (price.is_field and is_long())


def _follows(field: Column, price: Column) -> bool:
    """Say whether a field stays within about a day's move of a price, as an open or a high does."""
    logs = _logs_if_near(field.values, price.values, least=3)
    return bool(logs and (logs[0] - logs[1]).std() < 1.5 * np.diff(logs[1]).std())


def _is_computed(column: Column, close: Column) -> bool:
    """Recognise what analysts add to a close: a signal of either sign, or a moving average."""
    values = column.values[:_SPAN]
    signal = len(set(values[values < 0])) > 1  # One negative value may mark a missing price.
    logs = _logs_if_near(values, close.values[:_SPAN], least=_ENOUGH_ROWS)
    return signal or bool(logs and np.diff(logs[0]).std() < np.diff(logs[1]).std() / 2)


def _logs_if_near(one: np.ndarray, other: np.ndarray, least: int) -> list[np.ndarray]:
    """Give the logarithms of two columns at about one level, in the rows that they share."""
    known = (one > 0) & (other > 0)
    logs = [np.log(one[known]), np.log(other[known])]
    return logs if known.sum() >= least and abs(np.mean(logs[0] - logs[1])) < _NEAR else []
