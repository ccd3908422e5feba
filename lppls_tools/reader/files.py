"""Read a price file or a data frame into one series of closes, or into many."""

import logging
import os
import warnings
from collections.abc import Iterable
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lppls_core.cautions import holds_logarithms
from lppls_core.prices import attrs
from lppls_core.prices.jumps import describe_jumps

from . import frames
from .account import NOTE, RATES, UNASKED, UNREADABLE, Reading, tally
from .across import turn_upright
from .closes import RawSeries
from .columns import select_columns
from .errors import JOINER, NoDates, NotPrices, PriceWarning
from .headers import Role, role_of
from .keys import describe_joins, find_series
from .layout import find_layout, repeats_dates, typed_layout
from .request import Request
from .row_dates import date_rows
from .rows import Cells
from .side_by_side import doubts_of_dates
from .tables import Table, open_table

logger = logging.getLogger("lppls_core")

RATES_LEFT_OUT = "returns or growth rates, not prices"
Names = str | int | Iterable[str | int] | None
Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def read_prices(
    path: Source,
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
    """Read closing prices from a CSV, TSV or Excel file as its vendor saved it, or from a frame.

    The adjusted close is preferred, then the close. An option is needed only for what the table
    leaves open, and the ValueError then names it. docs/price-files.md describes each.

    Returns
    -------
    pandas.Series
        Positive floats named "close", on sorted, unique dates. ``attrs["report"]`` says what was
        read, and ``attrs["account"]`` what became of every column and row.

    Warns
    -----
    UserWarning
        If the price jumps as at a split, is named like a logarithm, or may join two series.
    """
    options = date_column, date_format, dayfirst, decimal, duplicates, encoding, sheet
    request = Request(False, [] if column is None else [column], _as_list(symbol), *options)
    (closes,) = _warn(_read(path, request)).values()
    return closes


def read_many(
    path: Source, *, columns: Names = None, symbols: Names = None, **options: Any
) -> Reading:
    """Read all the series of one file or frame, or some, with the other options of `read_prices`.

    `columns` picks columns by header or number. `symbols` picks tickers or regions: those of one
    key are alternatives, and those of different keys must all hold, as in ["USA", "GBR", "REAL"].

    The result maps each name to its closes, or to the ValueError that says why they cannot be
    read. Its ``accounts`` say what was left out. Only a fault of the whole table is raised.
    """
    return _warn(_read(path, Request(True, _as_list(columns), _as_list(symbols), **options)))


def frame_closes(frame: pd.DataFrame) -> pd.Series:
    """As `read_prices`, but gaps, repeated dates and jumps are left for the analysis to judge."""
    (closes,) = _read(frame, Request(False, [], [], for_analysis=True)).values()
    return closes


def frame_assets(frame: pd.DataFrame) -> Reading | None:
    """As `frame_closes` for every series, under the frame's own labels. None if there is one."""
    found = _read(frames.without_groups(frame), Request(True, [], [], for_analysis=True))
    names = frames.own_names(frame)
    series = {names.get(name, name): closes for name, closes in found.items()}
    several = len(series) > 1 or RATES_LEFT_OUT in found.accounts[0]["left_out"]
    return Reading(series, found.accounts) if several else None


def _as_list(names: Any) -> list[Any]:
    several = isinstance(names, Iterable) and not isinstance(names, str)
    return list(dict.fromkeys(names)) if several else [] if names is None else [names]


def _warn(found: Reading) -> Reading:
    """Log each series' report, and warn of values that may not be the prices meant."""
    for closes in (closes for closes in found.values() if isinstance(closes, pd.Series)):
        label = closes.attrs.get(attrs.LABEL, found.accounts[0]["source"])
        logger.info("%s: %s", label, closes.attrs[attrs.REPORT])
        logarithm = holds_logarithms(closes) and (
            f"{closes.attrs[attrs.COLUMN]!r} is named like a logarithm, but prices are expected, "
            "not their logarithms. If it is one, take its exponential first."
        )
        for doubt in filter(None, (logarithm, describe_jumps(closes))):
            warnings.warn(f"{label}: {doubt}", PriceWarning, stacklevel=3)
    return found


def _read(source: Any, request: Request) -> Reading:
    """Read either kind of source, label its series, and warn of the account's cautions."""
    account = request.account
    path = source if isinstance(source, str | os.PathLike) else None
    try:
        if path is not None:
            account.source = Path(path).name
            _read_table(open_table(Path(path), request.encoding, request.sheet), request)
        elif isinstance(frame := frames.as_pandas(source), pd.DataFrame):
            _read_frame(frame, request)
        else:
            raise ValueError(f"path must be the name of a file, not {type(source).__name__}")
    except ValueError as error:
        raise request.explain(error, path) from None
    account.cautions = [f"{account.source}: {text}" for text in dict.fromkeys(account.cautions)]
    for caution in account.cautions:
        warnings.warn(caution, stacklevel=3)
    found = Reading({}, [vars(account) | {"summary": account.summary()}])
    for name, closes in request.found.items():
        failed = isinstance(closes, ValueError)
        found[name or account.source] = request.explain(closes, path) if failed else closes
        if path and not failed:
            closes.attrs[attrs.SOURCE] = account.source
            closes.attrs.update({attrs.LABEL: f"{account.source}: {name}"} if name else {})
        if not request.many:
            closes.attrs[attrs.REPORT] += account.columns_left_out()
            closes.attrs[attrs.ACCOUNT] = found.accounts[0]
    return found


def _read_frame(frame: pd.DataFrame, request: Request) -> None:
    """A frame may have no dates. It is then read under stand-ins, and gets its own index back."""
    if not (request.date_column or request.date_format):
        frame = frames.index_by_steps(frame)
    labels = None
    try:
        _read_table(frames.frame_table(frame, as_written=bool(request.date_format)), request)
    except NoDates:
        if any(role_of(str(name)) == Role.DATE for name in frame.columns):
            raise
        labels = frame.index.to_flat_index().unique()
        stand_ins = labels.get_indexer(frame.index).astype("datetime64[D]")
        _read_table(frames.frame_table(frame.set_axis(stand_ins), as_written=True), request)
    same_kind = labels is not None or isinstance(frame.index, pd.DatetimeIndex)
    for closes in (closes for closes in request.found.values() if isinstance(closes, pd.Series)):
        if labels is not None:
            closes.index = labels[closes.index.to_numpy("datetime64[D]").astype(int)].rename(None)
        if request.for_analysis and same_kind and closes.index.equals(frame.index):
            closes.index = frame.index  # with its name and frequency


def _read_table(table: Table, request: Request) -> None:
    """Put each series in ``request.found``, under an empty name if it is the table's only one."""
    account = request.account
    doubt = table.doubt
    if request.date_column or request.date_format or not (layout := typed_layout(table)):
        table, request = turn_upright(table, request)
        layout = find_layout(table, request.date_column, request.date_format)
    chosen = select_columns(layout, cache(partial(repeats_dates, table, layout)), request)
    cells = Cells(table, layout, chosen)
    del table  # The file's bytes are the largest thing in memory.
    series, keys = find_series(cells, request)
    account.cautions += describe_joins(cells, [c for c in chosen.labels if c not in keys], series)
    account.cautions += doubts_of_dates(layout.calendars, layout.own_dates, request.dayfirst)
    account.keys += [c.label for c in keys]
    chosen.enter_unused(layout, keys, request)

    fates = _read_series(cells, series, request)
    account.rows = len(fates) + layout.numbers_above
    account.rows_left_out = tally(np.append(fates, np.full(layout.numbers_above, NOTE)))
    for name, found in list(request.found.items()):
        if isinstance(found, NotPrices) and account.series and name not in request.names:
            account.leave_out(RATES_LEFT_OUT, name)
            del request.found[name]
    if doubt and not "".join([*request.found, *(c.label for c in layout.columns)]).isascii():
        account.cautions.append(doubt)


def _read_series(cells: Cells, series: dict[str, Any], request: Request) -> np.ndarray:
    """Read each column of prices in the rows of each key, and give the fate of every row."""
    layout, chosen = cells.layout, cells.chosen
    fates = np.full(len(cells.numbers), UNASKED if chosen.symbols else NOTE, np.int8)
    dated = lru_cache(1)(lambda date: date_rows(cells, date, series, request))
    openings = cells[chosen.opening] if chosen.opening else None
    in_panel = len(series) * len(chosen.prices) > 1
    for heading, column in chosen.prices.items():
        rows_of = dated(layout.dates_of(column))
        prices = cells.prices(column)
        for key, rows in series.items():
            name = f"{key}{JOINER}{heading}" if key and len(chosen.prices) > 1 else key or heading
            try:
                raw = RawSeries(name, column, prices[rows], rows_of(key), layout, request)
                own: Any = raw.read(None if openings is None else openings[rows], in_panel)
            except ValueError as error:
                request.fail(name, error)
                own = RATES if isinstance(error, NotPrices) else UNREADABLE
            fates[rows] = np.maximum(fates[rows], own)
    return fates
