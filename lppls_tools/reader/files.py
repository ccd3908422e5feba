"""Read a price file into one series of closes, or into many."""

import logging
import os
import warnings
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.cautions import holds_logarithms

from .account import Reading, first_account
from .across import turn_upright
from .closes import Rows, make_closes
from .columns import select_columns
from .date_columns import join_parts
from .dates import parse_dates
from .errors import PriceWarning, Undecided
from .headers import Column
from .jumps import describe_jumps
from .keys import JOINER, find_series
from .layout import find_layout
from .request import Request
from .rows import Cells
from .tables import open_table

logger = logging.getLogger("lppls_core")

Names = str | int | Iterable[str | int] | None


def read_prices(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    date_column: str | int | None = None,
    date_format: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    symbol: Names = None,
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
        A file of at most 1 GB, 5,000,000 lines and 50,000 columns.
    column, date_column : str or int, optional
        The header of the prices or the dates, or the column's number, counted from 1.
    date_format : str, optional
        How the dates are written: a `strptime` pattern such as "%d.%m.%Y", in which "%q" is a
        quarter, or "excel" or "stata" (day numbers), "taiwan" or "decimal-year" (1990.042).
    dayfirst : bool, optional
        True if 01/02/2015 is 1 February, False if it is 2 January.
    decimal : {".", ","}, optional
        The decimal mark.
    symbol : str or list of str, optional
        The ticker or region to take from a file that has several, in its rows or in its headers.
        A table with several keys needs a value of each, as in ``["USA", "REAL", "Q"]``.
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
        (a count of rows) and "report", a sentence that is also logged at INFO level. If the file
        has other series, "label" names the file and this series, as a plot's title does.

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
    options = date_column, date_format, dayfirst, decimal, duplicates, encoding, sheet
    request = Request(False, [] if column is None else [column], _as_list(symbol), *options)
    (closes,) = _read(path, request).values()
    return closes


def read_many(
    path: str | os.PathLike[str], *, columns: Names = None, symbols: Names = None, **options: Any
) -> Reading:
    """Read all the series of one file, or some, with the other options of `read_prices`.

    The file may have a column for each series, a row for each, or a row for each series and date.
    `columns` picks columns by header or number. `symbols` picks tickers or regions: those of one
    key are alternatives, and those of different keys must all hold, as in ["USA", "GBR", "REAL"].

    The result maps each name to its closes, as `read_prices` gives them, or to the ValueError that
    says why they cannot be read. An ordinary file of one asset gives one entry, under the file's
    name. A ValueError is raised only if the file as a whole cannot be read.
    """
    return _read(path, Request(True, _as_list(columns), _as_list(symbols), **options))


def _as_list(names: Any) -> list[Any]:
    several = isinstance(names, Iterable) and not isinstance(names, str)
    return list(dict.fromkeys(names)) if several else [] if names is None else [names]


def _read(path: Any, request: Request) -> Reading:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(path).__name__}")
    source = Path(path).name
    try:
        for name, closes, title in _series(Path(path), request):
            request.found[name], label = closes, f"{source}: {name}" if name else source
            closes.attrs.update({"label": label} if name else {}, source=source)
            logger.info("%s: %s", label, closes.attrs["report"])
            logarithm = holds_logarithms(closes) and (
                f"{closes.attrs['column']!r} is named like a logarithm, but prices are expected, "
                "not their logarithms. If it is one, take its exponential first."
            )
            for doubt in filter(None, (logarithm, title, describe_jumps(closes))):
                category = UserWarning if doubt is title else PriceWarning
                warnings.warn(f"{label}: {doubt}", category, stacklevel=3)
    except ValueError as error:
        raise request.explain(error, path) from None
    series = {
        name or source: request.explain(found, path) if isinstance(found, ValueError) else found
        for name, found in request.found.items()
    }
    return Reading(series, [first_account(source, series)])


def _series(path: Path, request: Request) -> Iterator[tuple[str, pd.Series, str | None]]:
    """Give each series' name (empty if it is the file's only one), its closes and any warning."""
    table = open_table(path, request.encoding, request.sheet)
    columns, symbols = request.columns, request.symbols
    if turned := turn_upright(table, symbols or list(map(str, columns)), request):
        table, columns, symbols = turned, columns if symbols else [], []
    layout = find_layout(table, request.date_column, request.date_format)
    chosen = select_columns(layout, columns, symbols, request)
    cells = Cells(table, layout, chosen)
    del table, turned  # The file's bytes are the largest thing in memory.
    series = find_series(cells, layout, chosen, request)
    parse = partial(parse_dates, dayfirst=request.dayfirst, date_format=request.date_format)

    @lru_cache(maxsize=1)
    def calendar(date: tuple[Column, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray, bool]:
        """Parse the dates of all the series at once, which is quicker and has more to go by."""
        days = join_parts([cells[part] for part in date], date[-1].role, series.values())
        clocks, stamps, utc = cells[layout.clock], np.full(len(days), "NaT", "M8[us]"), False
        rows = np.sort(np.r_[*series.values()]) if len(series) > 1 else next(iter(series.values()))
        try:
            stamps[rows], utc = parse(days[rows], clocks[rows])
        except ValueError as error:
            if len(series) == 1 or isinstance(error, Undecided):
                raise
        return days, clocks, stamps, utc

    for heading, column in chosen.prices.items():
        days, clocks, stamps, utc = calendar(date := layout.dates_of(column))
        texts = cells.numbers, days, clocks, cells[column], cells[chosen.opening]
        for key, rows in series.items():
            name = f"{key}{JOINER}{heading}" if key and len(chosen.prices) > 1 else key or heading
            number, day, clock, price, opening = (text[rows] for text in texts)
            try:
                dates = stamps[rows], utc
                if len(series) > 1 and np.isnat(dates[0]).any():  # It may be of another frequency.
                    dates = parse(day, clock)
                if np.isnat(dates[0]).all():
                    cause = f"{date[0].label!r} holds no dates that can be read, such as {day[0]!r}"
                    raise Undecided(cause, "date_column", "date_format")
                own = Rows(number, day, clock, price, opening, *dates)
                yield name, *make_closes(own, column, layout, request)
            except ValueError as error:
                request.fail(name, error)
