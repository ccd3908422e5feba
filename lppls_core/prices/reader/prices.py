"""Read a price file into a series of closes."""

import logging
import os
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from .body import Body, read_body
from .columns import several_tickers
from .dates import parse_dates, trading_days
from .errors import Undecided, option
from .jumps import describe_jumps
from .layout import Layout, find_layout
from .names import Role
from .numbers import find_decimal, is_number, to_number
from .selection import Selection, select_columns
from .stamps import resembles_date
from .tables import open_table

logger = logging.getLogger("lppls_core")

# Cells that have a digit and yet mean "no price": Yahoo's event rows and Excel's errors.
_NO_PRICE = re.compile(r"(?i).*(divid|split|capital gain).*|#.*|-?1\.#\w+")
_KEEP = option("duplicates", "'first' or 'last'")


def read_prices(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    date_column: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    symbol: str | None = None,
    duplicates: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> pd.Series:
    """Read closing prices from a CSV, TSV or Excel file, as its vendor saved it.

    The adjusted close is preferred, then the close. An option is needed only for what the file
    leaves open, and the error then names it.

    Parameters
    ----------
    path : str or path-like
        A file of at most 1 GB and 5,000,000 lines.
    column, date_column : str or int, optional
        The header of the prices or the dates, or the column's number, counted from 1.
    dayfirst : bool, optional
        True if 01/02/2015 is 1 February, False if it is 2 January.
    decimal : {".", ","}, optional
        The decimal mark.
    symbol : str, optional
        The ticker to take from a file that has several, in its rows or in its headers.
    duplicates : {"first", "last"}, optional
        Which row to keep, in the file's order, where one date has two prices.
    encoding : str, optional
        The encoding of a text file, such as "cp1251".
    sheet : str or int, optional
        The name of a workbook's sheet, or its number, counted from 1.

    Returns
    -------
    pandas.Series
        Positive floats named "close", on a sorted, unique index named "date" that has no time
        zone. ``attrs`` holds "source" (the file's name), "column" (the one taken), "dropped"
        (a count of rows) and "report", a sentence that is also logged at INFO level.

    Raises
    ------
    ValueError
        If the file cannot be read, or can be read in more than one way.

    Warns
    -----
    UserWarning
        If the price jumps as it would at a split or a rebasing, or a title interrupts the rows.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(path).__name__}")
    for name, value, allowed in (
        ("dayfirst", dayfirst, (True, False)),
        ("decimal", decimal, (".", ",")),
        ("duplicates", duplicates, ("first", "last")),
    ):
        if value is not None and value not in allowed:
            raise ValueError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}")

    try:
        table = open_table(Path(path), encoding, sheet)
        layout = find_layout(table, date_column)
        chosen = select_columns(layout, column, None if symbol is None else str(symbol))
        body = read_body(table, layout, chosen)
        del table  # The file's bytes are the largest thing in memory.
        closes, doubts = _assemble(body, layout, chosen, dayfirst, decimal, duplicates)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None

    source = closes.attrs["source"] = Path(path).name
    logger.info("%s: %s", source, closes.attrs["report"])
    for doubt in filter(None, doubts):
        warnings.warn(f"{source}: {doubt}", UserWarning, stacklevel=2)
    return closes


def _assemble(
    body: Body,
    layout: Layout,
    chosen: Selection,
    dayfirst: bool | None,
    decimal: str | None,
    duplicates: str | None,
) -> tuple[pd.Series, list[str | None]]:
    """Parse the cells, drop the rows that have no use, and account for them. Also list doubts."""
    stamps, utc = _stamps(body, chosen, dayfirst)
    dated = np.flatnonzero(~np.isnat(stamps))
    cells = body.cells[chosen.price]
    decimal = decimal or find_decimal([cells[i] for i in dated], _neighbours(layout, chosen))
    values = _values(body, chosen, dated, decimal)
    usable = np.flatnonzero(values > 0)
    rows = _one_per_date(body, chosen, stamps, values, usable, duplicates)
    if chosen.opening is not None:
        opens = body.cells[chosen.opening]
        _check_open_and_close(np.array([to_number(opens[i], decimal) for i in rows]), values[rows])

    index, moved = trading_days(stamps[rows], utc)
    closes = pd.Series(values[rows], pd.DatetimeIndex(index, name="date"), name="close")
    dropped = {
        "without a date": _count_undated(body, chosen, dated),
        "without a price": int(np.isnan(values[dated]).sum()),
        "with a zero or negative price": int((values <= 0).sum()),
        "with a repeated date": len(usable) - len(rows),
    }
    total = sum(dropped.values())
    report = f"Took {chosen.price.label!r}: read {len(rows) + total:,} rows and dropped "
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items() if count)
    report += f"{total:,} ({reasons})" if total else "none"
    report += "; evening times in UTC were dated the next day." if moved else "."
    closes.attrs.update(column=chosen.price.label, dropped=total, report=report)
    return closes, [_describe_title(body, chosen, dated), describe_jumps(closes)]


def _describe_title(body: Body, chosen: Selection, dated: np.ndarray) -> str | None:
    """A line of words between dated rows may be the title of another asset's table."""
    days, prices = body.cells[chosen.date[0]], body.cells[chosen.price]
    for gap in np.flatnonzero(np.diff(dated) > 1):
        for i in range(dated[gap] + 1, dated[gap + 1]):
            if any(map(str.isalpha, days[i])) and not is_number(prices[i]):
                return (
                    f"{days[i][:40]!r} in row {body.row_numbers[i]} interrupts the prices, which "
                    "were read as one series. If it heads another asset, split the file there."
                )
    return None


def _stamps(body: Body, chosen: Selection, dayfirst: bool | None) -> tuple[np.ndarray, bool]:
    """Parse the dates. A priced row may lack a date, but not have one that cannot be read."""
    days = body.cells[chosen.date[0]]
    if len(chosen.date) > 1:
        parts = [body.cells[column] for column in chosen.date]
        days = ["-".join(fields) for fields in zip(*parts, strict=True)]
    clocks = body.cells[chosen.clock] if chosen.clock else []
    stamps, utc = parse_dates(days, clocks, dayfirst)
    dated = np.flatnonzero(~np.isnat(stamps))
    if len(dated) == 0:
        cause = f"{chosen.date[0].label!r} holds no dates that can be read, such as {days[0]!r}"
        raise Undecided(cause, option("date_column"))
    for i in np.flatnonzero(np.isnat(stamps)):
        inside = dated[0] < i < dated[-1] and sum(map(str.isdigit, days[i])) >= 4
        if (inside or resembles_date(days[i])) and is_number(body.cells[chosen.price][i]):
            text = f"{days[i]} {clocks[i]}" if clocks else days[i]
            raise ValueError(f"{text!r} in row {body.row_numbers[i]} is not a valid date")
    return stamps, utc


def _count_undated(body: Body, chosen: Selection, dated: np.ndarray) -> int:
    """Count the rows without a date. Those with words after the last date are a footer."""
    days, prices = body.cells[chosen.date[0]], body.cells[chosen.price]
    after = range(dated[-1] + 1, len(days))
    trailing = sum(is_number(prices[i]) and not any(map(str.isalpha, days[i])) for i in after)
    return int(dated[-1]) + 1 - len(dated) + trailing


def _neighbours(layout: Layout, chosen: Selection) -> list[str]:
    """Sample the cells that may show the file's decimal mark."""
    skipped = (*layout.dates, *chosen.date)
    named = [c for c in layout.columns if c not in skipped and c.role != Role.SYMBOL]
    return [cell for column in named for cell in layout.sample[column.position]]


def _values(body: Body, chosen: Selection, dated: np.ndarray, decimal: str) -> np.ndarray:
    """Parse the prices of the dated rows. Text without a digit marks a missing price."""
    cells, label = body.cells[chosen.price], chosen.price.label
    values = np.full(len(cells), np.nan)
    values[dated] = [to_number(cells[i], decimal) for i in dated]
    for i in dated[~np.isfinite(values[dated])]:
        if any(map(str.isdigit, cells[i])) and not _NO_PRICE.fullmatch(cells[i]):
            cause = f"{cells[i][:40]!r} in row {body.row_numbers[i]} of {label!r} is not a number"
            if np.isnan(values[i]) and is_number(cells[i]):
                raise Undecided(f"{cause} with the decimal mark {decimal!r}", option("decimal"))
            raise ValueError(cause)
    if not (values > 0).any():
        raise Undecided(f"{label!r} holds no positive prices", option("column"))
    # One negative value, however often it comes, is a marker such as -999.
    if len(np.unique(values[values < 0])) > max(1, 0.1 * len(dated)):
        raise Undecided(f"{label!r} is often negative, so it holds no prices", option("column"))
    return values


def _one_per_date(
    body: Body,
    chosen: Selection,
    stamps: np.ndarray,
    values: np.ndarray,
    usable: np.ndarray,
    duplicates: str | None,
) -> np.ndarray:
    """Return the rows to keep, in order of date."""
    rows = usable[np.argsort(stamps[usable], kind="stable")]
    repeats = stamps[rows[1:]] == stamps[rows[:-1]]
    clashes = np.flatnonzero(repeats & (values[rows[1:]] != values[rows[:-1]]))
    if len(clashes) and duplicates is None:
        a, b = rows[clashes[0]], rows[clashes[0] + 1]
        for column in chosen.labels:
            labels = body.cells[column]
            if labels[a] and labels[b] and labels[a] != labels[b]:
                tickers = several_tickers(list(filter(None, labels)))
                raise Undecided(tickers.cause, f"{tickers.remedy} or {_KEEP}")
        cells, numbers = body.cells[chosen.price], body.row_numbers
        when = str(pd.Timestamp(stamps[a])).removesuffix(" 00:00:00")
        raise Undecided(
            f"{when} has two prices, {cells[a]} in row {numbers[a]} and {cells[b]} in row "
            f"{numbers[b]}",
            f"{_KEEP}, or {option('date_column')} if another column has the times",
        )
    return rows[np.r_[~repeats, True] if duplicates == "last" else np.r_[True, ~repeats]]


def _check_open_and_close(opens: np.ndarray, closes: np.ndarray) -> None:
    """Refuse unnamed columns that run close, high, low, open: a bar opens near the last close."""
    as_assumed = np.nansum(np.abs(opens[1:] - closes[:-1]))
    if np.nansum(np.abs(closes[1:] - opens[:-1])) < 0.7 * as_assumed:
        raise Undecided(
            "the file has no header, and its close seems to come before its open",
            option("column", "<number>"),
        )
