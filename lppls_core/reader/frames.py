"""The price column of a data frame that is already in memory."""

import pandas as pd

from .columns import Column, choose_price, several_tickers
from .dates import parse_dates
from .errors import Undecided
from .names import Role, role_of


def frame_closes(frame: pd.DataFrame) -> pd.Series:
    """Take the closes from a data frame, by the header rules of `read_prices`.

    Parameters
    ----------
    frame : pandas.DataFrame
        Prices of one asset, such as yfinance returns them. It is not modified.

    Returns
    -------
    pandas.Series
        Floats named "close", in the frame's order and with its missing values. The index is
        the frame's own, or its date column if the dates are there. ``attrs["column"]`` names
        the column taken.

    Raises
    ------
    ValueError
        If the frame holds several tickers, or no column is clearly the price.
    """
    columns = _columns(frame)
    dates = _date_column(frame, columns)
    try:
        _require_one_ticker(frame, columns)
        price = choose_price(_numeric(frame, [c for c in columns if c != dates]))
    except Undecided as error:
        raise ValueError(f"in the data frame, {error.cause}; pass the one series meant") from None
    try:
        closes = pd.to_numeric(frame.iloc[:, price.position]).astype("float64").copy()
    except (TypeError, ValueError) as error:
        raise ValueError(f"column {price.label!r} does not hold numbers: {error}") from None
    if dates is not None:
        closes.index = _date_index(frame.iloc[:, dates.position]).rename(dates.name)
    closes.name = "close"
    closes.attrs["column"] = price.label
    return closes


def _columns(frame: pd.DataFrame) -> list[Column]:
    """Name the columns after the level that holds the fields; other levels are tags."""
    levels = [
        [str(label) for label in frame.columns.get_level_values(level)]
        for level in range(frame.columns.nlevels)
    ]
    names = max(levels, key=_field_count)
    return [
        Column(i, name, tuple(level[i] for level in levels if level is not names))
        for i, name in enumerate(names)
    ]


def _field_count(level: list[str]) -> int:
    return len({name for name in level if role_of(name) <= Role.NOT_PRICE})


def _date_column(frame: pd.DataFrame, columns: list[Column]) -> Column | None:
    """Find the dates of a frame whose index does not hold them."""
    if frame.index.inferred_type in ("datetime64", "datetime", "date", "period"):
        return None
    found = [
        c
        for c in columns
        if min(map(role_of, (c.name, *c.tags))) in (Role.DATE, Role.TIME)
        or frame.dtypes.iloc[c.position].kind == "M"
    ]
    return min(found, key=lambda c: c.role, default=None)


def _date_index(dates: pd.Series) -> pd.Index:
    """Make an index of a date column, reading text and numbers as in a file."""
    if dates.dtype.kind == "M":
        return pd.Index(dates)
    try:
        return pd.DatetimeIndex(parse_dates([str(cell).strip() for cell in dates])[0])
    except Undecided as error:
        raise ValueError(f"in the data frame, {error.cause}; convert them to datetimes") from None


def _require_one_ticker(frame: pd.DataFrame, columns: list[Column]) -> None:
    labels = [frame.iloc[:, c.position] for c in columns if c.role == Role.SYMBOL]
    if isinstance(frame.index, pd.MultiIndex):
        labels += [level for level in frame.index.remove_unused_levels().levels if _is_text(level)]
    for values in labels:
        if len(tickers := values.dropna().unique()) > 1:
            raise several_tickers(list(tickers))


def _is_text(level: pd.Index) -> bool:
    return level.inferred_type == "string" and role_of(str(level.name)) != Role.DATE


def _numeric(frame: pd.DataFrame, columns: list[Column]) -> list[Column]:
    """Keep the columns that can be the price. An empty adjusted close gives way to the close."""
    kept = [
        c
        for c in columns
        if (frame.dtypes.iloc[c.position].kind in "fiu" or c.role <= Role.LAST or len(columns) == 1)
        and not (c.role == Role.ADJUSTED and frame.iloc[:, c.position].isna().all())
    ]
    if not kept:
        raise ValueError("the data frame has no column of numbers")
    return kept
