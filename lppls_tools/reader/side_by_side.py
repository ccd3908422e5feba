"""Tell which column of dates belongs to which prices, where a table has several."""

import re
from collections.abc import Iterator

from lppls_core.prices.dates import DAY

from .date_cells import is_written_date
from .date_columns import in_order
from .dates import parse_dates
from .headers import Column, Role

_EVENT = re.compile(r"(?i)settl|releas|publi|updat|revis|report|expir|matur|record|pay|\bex\b")


def find_calendars(columns: list[Column], dates: list[Column]) -> list[Column]:
    """Give the likeliest of the `dates`, and each other column that could date the rows as well."""
    first = dates[0]
    days = set(first.sample)

    def is_calendar(column: Column) -> bool:
        own = set(column.sample)
        # The day of the last update, or of a contract's expiry, hardly changes.
        if 2 * len(own) <= max(min(len(column.sample), len(days)), 2) or column.role == Role.SYMBOL:
            return False
        if all(map(is_written_date, own)):
            return True
        dated = (column in dates and column.is_named_date) or 4 * len(own & days) > len(own)
        return dated and column.is_whole and in_order(column.values)

    others = (c for c in columns if c is not first)
    return [first, *(c for c in others if (c in dates and _twins(c, first)) or is_calendar(c))]


def _twins(one: Column, other: Column) -> bool:
    """pandas calls a second "Date" "Date.1"."""
    return bool(one.name) and one.name.rstrip("._ 0123456789") == other.name.rstrip("._ 0123456789")


def own_dates(columns: list[Column], calendars: list[Column]) -> dict[int, Column]:
    """Give the dates of each column of numbers, by position. Dates after prices start a new table.

    A settlement date starts none, and neither does a date among the fields of one asset.
    """
    first = calendars[0]
    if columns[-1] in calendars and not (columns[0] in calendars or columns[0].is_whole):
        columns = columns[::-1]  # Each column of dates stands after its prices.
    fields = [c.name for c in columns if c.is_field]
    own = {}
    dates = first
    after_prices = True
    for c in columns:
        if c in calendars:
            if c is first or _twins(c, first) or (after_prices and not _EVENT.search(c.name)):
                dates, after_prices = c, False
        elif (prices := c.values[c.values > 0].tolist()) or (c.name and c.is_blank):
            lone_field = len(fields) > fields.count(c.name) == 1
            fits = not lone_field and len(dates.sample) > 0.9 * len(prices)
            own[c.position] = dates if fits or _twins(dates, first) else first
            after_prices |= len(set(prices)) > len(prices) / 10 and c.role != Role.SYMBOL
    return own


def doubts_of_dates(dates: list[Column], own: dict, dayfirst: bool | None) -> Iterator[str]:
    """Warn of each calendar among the `dates` that dates nothing, and differs from the first."""
    for c in dates[1:]:
        if c not in own.values() and _disagree(dates[0], c, dayfirst):
            yield (
                f"the dates in {c.label!r} disagree with those in {dates[0].label!r}, which were "
                "taken. To date a column of prices by them, pass date_column (--date-column)."
            )


def _disagree(one: Column, other: Column, dayfirst: bool | None) -> bool:
    """Say whether two columns differ by more than the start and the end of a period would."""
    try:
        days = [parse_dates(c.cells, dayfirst=dayfirst).tz_localize(None) for c in (one, other)]
    except ValueError:
        return one.cells != other.cells
    step = max(DAY, *(own.unique().sort_values().diff().median() for own in days))
    gaps = days[0] - days[1]
    return bool(gaps.max() - gaps.min() >= step or abs(gaps).min() > step)
