"""Turn the cells of one series into its closes, with an account of every row."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.zones import doubt_of_zone

from .account import NOT_POSITIVE, NOTE, REPEATED, UNDATED, UNPRICED, USED, counted, tally
from .calendars import check_not_taiwanese, trading_days
from .date_cells import resembles_date
from .errors import LIKE_RETURNS, Undecided
from .headers import Column
from .layout import Layout
from .numbers import count_digits, is_number, to_number, to_numbers, witnesses
from .request import Request
from .row_dates import Dates

# Cells that have a digit and yet mean "no price": Yahoo's event rows and Excel's errors.
_NO_PRICE = re.compile(r"(?i).*(divid|split|capital gain).*|#.*|-?1\.#\w+")


class Rows(NamedTuple):
    """The rows of one series: their numbers in the file, their cells, and their `Dates`."""

    number: np.ndarray
    price: np.ndarray  # text, or a frame's floats
    opening: np.ndarray
    dates: Dates


def make_closes(
    rows: Rows, column: Column, layout: Layout, request: Request
) -> tuple[pd.Series, np.ndarray, list[str]]:
    """Give the closes with their report, the fate of each row, and any doubts."""
    stamps = rows.dates.stamp
    if not request.date_format:
        check_not_taiwanese(stamps, rows.dates.day, "".join((column.name, *column.tags)))
    dated = ~np.isnat(stamps)
    values, decimal = _values(rows, column, layout, request.decimal)
    fates = np.select([~dated, values > 0, values <= 0], [NOTE, REPEATED, NOT_POSITIVE], UNPRICED)
    undated, title = _review_undated(rows)
    kept = _one_per_date(rows, values, request)
    fates[undated] = UNDATED
    fates[kept] = USED
    if any(rows.opening):
        _check_open_and_close(to_numbers(rows.opening[kept], decimal), values[kept])

    index, moved = trading_days(stamps[kept], rows.dates.utc, rows.dates.zone)
    closes = pd.Series(values[kept], index, name="close")
    if request.for_analysis and len(kept) < dated.sum() and index.is_unique:
        every = trading_days(np.unique(stamps[dated]), rows.dates.utc, rows.dates.zone)[0]
        closes = closes.reindex(every) if index.isin(every).all() else closes
    dropped = tally(fates, UNDATED)
    total = sum(dropped.values())
    report = f"Took {column.label!r}: read {len(kept) + total:,} rows and dropped "
    report += f"{total:,} ({counted(dropped)})" if total else "none"
    if column.is_signed and any(str(cell).startswith("-") for cell in rows.price[kept]):
        report += "; minus signs, CRSP's mark of a bid-ask average, were ignored"
    report += "; evening times in UTC were dated the next day." if moved else "."
    closes.attrs = {attrs.COLUMN: column.label, attrs.DROPPED: total, attrs.REPORT: report}
    zone_doubt = (
        rows.dates.utc and not moved and doubt_of_zone(pd.DatetimeIndex(stamps[kept], tz="UTC"))
    )
    return closes, fates, [doubt for doubt in (title, zone_doubt) if doubt]


def _review_undated(rows: Rows) -> tuple[list[int], str | None]:
    """Find the rows without a date, and word a warning if one may head another asset's table.

    A priced row may lack a date, but not have one that cannot be read. Rows with words after the
    last date are a footer, and do not count.
    """
    dated = ~np.isnat(rows.dates.stamp)
    first, last = np.flatnonzero(dated)[[0, -1]]
    undated = []
    lost_prices = 0
    title = None
    for i in np.flatnonzero(~dated).tolist():
        day = rows.dates.day[i]
        inside = first < i < last
        priced = is_number(str(rows.price[i]))
        worded = any(map(str.isalpha, day))
        if priced and (resembles_date(day) or (inside and count_digits(day) >= 4)):
            text = f"{day} {rows.dates.clock[i]}".strip()
            raise Undecided(f"{text!r} in row {rows.number[i]} is not a valid date", "date_format")
        if inside and worded and not priced:
            title = title or (
                f"{day[:40]!r} in row {rows.number[i]} interrupts the prices, which were read as "
                "one series. If it heads another asset, split the file there."
            )
        lost_prices += priced
        if i < last or (priced and not worded):
            undated.append(i)
    if lost_prices > max(dated.sum(), 5):
        cause = f"most of the prices have no date: {lost_prices:,} of {lost_prices + dated.sum():,}"
        raise Undecided(cause, "date_column", "date_format")
    return undated, title


def _find_decimal(prices: np.ndarray, layout: Layout) -> str:
    """Find the prices' decimal mark. If all are like "1.234", the marks of other columns may tell.

    Failing that, `plain_points` decides (see `Table`), unless some price has no point at all.
    """
    found = witnesses(prices)
    if "." in found and "," in found:
        raise ValueError(
            f"the prices mix decimal points ({found['.']!r}) and decimal commas "
            f"({found[',']!r}); save them in one style"
        )
    if set(found) != {"?"}:
        return "," if "," in found else "."
    if len(marks := layout.decimal_marks) == 1:
        return min(marks)
    if layout.plain_points and not marks and all("." in cell for cell in filter(is_number, prices)):
        return "."
    cause = f"the mark in {found['?']!r} may be a decimal mark or a thousands mark"
    raise Undecided(cause, "decimal")


def _values(
    rows: Rows, column: Column, layout: Layout, decimal: str | None
) -> tuple[np.ndarray, str]:
    """Give the dated rows' prices, and their decimal mark. Text without a digit marks a gap."""
    label = column.label
    dated = ~np.isnat(rows.dates.stamp)
    if rows.price.dtype == float:
        values = np.where(dated & np.isfinite(rows.price), rows.price, np.nan)
        decimal = "."
    else:
        cells = np.where(dated, rows.price, "")
        decimal = decimal or _find_decimal(cells, layout)
        values = to_numbers(cells, decimal)
        for cell in dict.fromkeys(cells[~np.isfinite(values)]):
            if count_digits(cell) and not _NO_PRICE.fullmatch(cell):
                number = rows.number[cells == cell][0]
                cause = f"{cell[:40]!r} in row {number} of {label!r} is not a number"
                if np.isnan(to_number(cell, decimal)) and is_number(cell):
                    raise Undecided(f"{cause} with the decimal mark {decimal!r}", "decimal")
                raise ValueError(cause)
    values = np.abs(values) if column.is_signed else values
    if not (values > 0).any():
        if (values < 0).any():
            raise ValueError(f"prices must be positive, but those of {label!r} are negative")
        raise Undecided(f"{label!r} holds no positive prices", "column")
    # One negative value, however often it comes, is a marker such as -999.
    if len(np.unique(values[values < 0])) > max(1, 0.1 * len(values)):
        raise Undecided(LIKE_RETURNS.format(repr(label)), "column")
    return values, decimal


def _one_per_date(rows: Rows, values: np.ndarray, request: Request) -> np.ndarray:
    """Give the places of the rows with a price, in the order of their dates, one for each."""
    priced = np.flatnonzero(values > 0)
    stamps = rows.dates.stamp
    order = priced[np.argsort(stamps[priced], kind="stable")]
    new_date = stamps[order[1:]] != stamps[order[:-1]]
    new_price = np.diff(values[order]) != 0
    clashes = np.flatnonzero(~new_date & new_price)
    if len(clashes) and request.duplicates is None:
        pair = order[clashes[0] : clashes[0] + 2]
        when = str(pd.Timestamp(stamps[pair[0]])).removesuffix(" 00:00:00")
        both = " and ".join(f"{rows.price[i]} in row {rows.number[i]}" for i in pair)
        cause = f"{when} has two prices, {both}"
        # Keeping one row a date would then splice assets, or take weeks for years.
        if len(clashes) > max(1, len(order) / 3) and ":" not in when:
            cause += ", as many dates do, so this is not one series or its dates are incomplete"
            raise Undecided(cause, "date_column")
        if request.for_analysis:
            return order[np.r_[True, new_date | new_price]]
        raise Undecided(cause, "duplicates")
    if request.duplicates == "last":
        return order[np.r_[new_date, True]]
    return order[np.r_[True, new_date]]


def _check_open_and_close(opens: np.ndarray, closes: np.ndarray) -> None:
    """Refuse unnamed columns that run close, high, low, open: a bar opens near the last close."""
    if np.nansum(abs(closes[1:] - opens[:-1])) < 0.7 * np.nansum(abs(opens[1:] - closes[:-1])):
        cause = "the file has no header, and its close seems to come before its open"
        raise Undecided(cause, "column")
