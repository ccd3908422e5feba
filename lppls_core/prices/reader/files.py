"""Read a price file into a series of closes."""

import logging
import os
import re
import warnings
from itertools import repeat
from pathlib import Path

import numpy as np
import pandas as pd

from .columns import Selection, select_columns, several_tickers
from .date_cells import NAMED_FORMATS, resembles_date
from .dates import check_not_taiwanese, parse_dates, trading_days
from .errors import LIKE_RETURNS, Undecided, listing
from .headers import Column, Role
from .jumps import describe_jumps
from .layout import find_layout, turn_upright
from .numbers import count_digits, find_decimal, is_number, to_number
from .rows import read_rows
from .tables import open_table

logger = logging.getLogger("lppls_core")

# Cells that have a digit and yet mean "no price": Yahoo's event rows and Excel's errors.
_NO_PRICE = re.compile(r"(?i).*(divid|split|capital gain).*|#.*|-?1\.#\w+")


def read_prices(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    date_column: str | int | None = None,
    date_format: str | None = None,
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
    date_format : str, optional
        How the dates are written: a `strptime` pattern such as "%d.%m.%Y", in which "%q" is a
        quarter, or "excel" or "stata" (day numbers), "taiwan" or "decimal-year" (1990.042).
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
        If the price jumps as it would at a split or a rebasing, a title interrupts the rows, or
        the column is named like a logarithm.
    """
    given = {name for name, value in locals().items() if value is not None}
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(path).__name__}")
    for name, value, allowed in (
        ("dayfirst", dayfirst, (True, False)),
        ("decimal", decimal, (".", ",")),
        ("duplicates", duplicates, ("first", "last")),
    ):
        if value is not None and value not in allowed:
            raise ValueError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, not {value!r}")
    if date_format not in (None, *NAMED_FORMATS) and not re.search("%[YyG]", str(date_format)):
        raise ValueError(
            f"date_format must be a pattern with a year, such as '%d.%m.%Y', or one of "
            f"{listing(NAMED_FORMATS)}, not {date_format!r}"
        )

    try:
        table = turn_upright(open_table(Path(path), encoding, sheet), symbol or column)
        layout = find_layout(table, date_column, date_format)
        chosen = select_columns(layout, column, None if symbol is None else str(symbol))
        rows = read_rows(table, layout, chosen)
        del table  # The file's bytes are the largest thing in memory.
        rows, utc = _with_dates(rows, chosen, dayfirst, date_format)
        undated, title = _review_undated(rows)
        rows = rows.dropna(subset="date")
        others = [c for c in layout.columns if c not in (*layout.dates, *chosen.date)]
        neighbours = (cell for c in others if c.role != Role.SYMBOL for cell in c.sample)
        decimal = decimal or find_decimal(rows["price"], neighbours)
        rows = rows.assign(close=_closes(rows["price"], chosen.price, decimal))
        kept = _one_per_date(rows[rows["close"] > 0], chosen, duplicates)
        if chosen.opening:
            _check_open_and_close(kept[chosen.opening.position], kept["close"], decimal)
    except ValueError as error:
        if isinstance(error, Undecided):  # A hint that names only new options cannot loop.
            error = Undecided(error.cause, *(k for k in error.keywords if k not in given))
        raise ValueError(f"{path}: {error}") from None

    index, moved = trading_days(kept["date"].to_numpy(), utc)
    closes = pd.Series(kept["close"].to_numpy(), pd.DatetimeIndex(index, name="date"), name="close")
    dropped = {
        "without a date": undated,
        "without a price": rows["close"].isna().sum(),
        "with a zero or negative price": (rows["close"] <= 0).sum(),
        "with a repeated date": (rows["close"] > 0).sum() - len(kept),
    }
    source, total = Path(path).name, int(sum(dropped.values()))
    report = f"Took {chosen.price.label!r}: read {len(kept) + total:,} rows and dropped "
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items() if count)
    report += f"{total:,} ({reasons})" if total else "none"
    if chosen.price.is_signed and kept["price"].str.startswith("-").any():
        report += "; minus signs, CRSP's mark of a bid-ask average, were ignored"
    report += "; evening times in UTC were dated the next day." if moved else "."
    closes.attrs.update(source=source, column=chosen.price.label, dropped=total, report=report)
    logger.info("%s: %s", source, report)
    logarithm = chosen.price.is_logarithm and (
        f"{chosen.price.label!r} is named like a logarithm, but prices are expected, not their "
        "logarithms. If it is one, take its exponential first."
    )
    for doubt in filter(None, (logarithm, title, describe_jumps(closes))):
        warnings.warn(f"{source}: {doubt}", UserWarning, stacklevel=2)
    return closes


def _with_dates(
    rows: pd.DataFrame, chosen: Selection, dayfirst: bool | None, date_format: str | None
) -> tuple[pd.DataFrame, bool]:
    """Add the text of the "day", "clock" and "price", and the parsed "date". Say if that is UTC."""
    first, *rest = (rows[c.position] for c in chosen.date)
    days = first.str.cat(rest, sep="-") if rest else first
    clocks = rows[chosen.clock.position] if chosen.clock else ""
    stamps, utc = parse_dates(days, clocks, dayfirst, date_format)
    if np.isnat(stamps).all():
        cause = (
            f"{chosen.date[0].label!r} holds no dates that can be read, such as {days.iloc[0]!r}"
        )
        raise Undecided(cause, "date_column", "date_format")
    if not date_format:
        headers = "".join((chosen.price.name, *chosen.price.tags))
        check_not_taiwanese(stamps, days.iloc[np.isnat(stamps).argmin()], headers)
    return rows.assign(day=days, clock=clocks, price=rows[chosen.price.position], date=stamps), utc


def _review_undated(rows: pd.DataFrame) -> tuple[int, str | None]:
    """Count the rows without a date, and word a warning if one may head another asset's table.

    A priced row may lack a date, but not have one that cannot be read. Rows with words after the
    last date are a footer, and do not count.
    """
    first, last = rows["date"].first_valid_index(), rows["date"].last_valid_index()
    count, title = 0, None
    for row in rows[rows["date"].isna()].itertuples():
        inside, priced = first < row.Index < last, is_number(row.price)
        worded = any(map(str.isalpha, row.day))
        if priced and (resembles_date(row.day) or (inside and count_digits(row.day) >= 4)):
            text = f"{row.day} {row.clock}".strip()
            raise Undecided(f"{text!r} in row {row.Index} is not a valid date", "date_format")
        if inside and worded and not priced:
            title = title or (
                f"{row.day[:40]!r} in row {row.Index} interrupts the prices, which were read as "
                "one series. If it heads another asset, split the file there."
            )
        count += row.Index < last or (priced and not worded)
    return count, title


def _closes(cells: pd.Series, column: Column, decimal: str) -> np.ndarray:
    """Parse the prices. Text without a digit marks a missing one."""
    values = np.fromiter(map(to_number, cells, repeat(decimal)), float)
    values, label = np.abs(values) if column.is_signed else values, column.label
    for number, cell in cells[~np.isfinite(values)].items():
        if count_digits(cell) and not _NO_PRICE.fullmatch(cell):
            cause = f"{cell[:40]!r} in row {number} of {label!r} is not a number"
            if np.isnan(to_number(cell, decimal)) and is_number(cell):
                raise Undecided(f"{cause} with the decimal mark {decimal!r}", "decimal")
            raise ValueError(cause)
    if not (values > 0).any():
        raise Undecided(f"{label!r} holds no positive prices", "column")
    # One negative value, however often it comes, is a marker such as -999.
    if len(np.unique(values[values < 0])) > max(1, 0.1 * len(values)):
        raise Undecided(LIKE_RETURNS.format(repr(label)), "column")
    return values


def _one_per_date(rows: pd.DataFrame, chosen: Selection, duplicates: str | None) -> pd.DataFrame:
    """Sort the rows by date, and keep one for each."""
    rows = rows.sort_values("date", kind="stable")
    repeated = rows["date"] == rows["date"].shift()
    clashes = np.flatnonzero(repeated & (rows["close"].diff() != 0))
    if len(clashes) and duplicates is None:
        a, b = rows.iloc[clashes[0] - 1], rows.iloc[clashes[0]]
        for position in (c.position for c in chosen.labels):
            if a[position] and b[position] and a[position] != b[position]:
                raise several_tickers(list(filter(None, rows[position].sort_index())))
        when = str(a.date).removesuffix(" 00:00:00")
        cause = f"{when} has two prices, {a.price} in row {a.name} and {b.price} in row {b.name}"
        # Keeping one row a date would then splice assets, or take quarters for years.
        if len(clashes) > max(1, len(rows) / 3) and a.date == a.date.normalize():
            cause += ", as many dates do, so this is not one series or its dates are incomplete"
            raise Undecided(cause, "date_column")
        raise Undecided(cause, "duplicates")
    return rows[~(repeated.shift(-1, fill_value=False) if duplicates == "last" else repeated)]


def _check_open_and_close(cells: pd.Series, closes: pd.Series, decimal: str) -> None:
    """Refuse unnamed columns that run close, high, low, open: a bar opens near the last close."""
    opens = cells.map(lambda cell: to_number(cell, decimal))
    if (closes - opens.shift()).abs().sum() < 0.7 * (opens - closes.shift()).abs().sum():
        cause = "the file has no header, and its close seems to come before its open"
        raise Undecided(cause, "column")
