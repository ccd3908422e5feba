"""The prices in a data frame that is already in memory."""

import numpy as np
import pandas as pd

from .date_cells import may_be_date, read_clock
from .date_columns import join_parts
from .dates import parse_dates
from .errors import Undecided, several_tickers
from .headers import Column, Role, role_of
from .price_column import choose_price


def frame_closes(frame: pd.DataFrame) -> pd.Series:
    """Take one asset's closes from a data frame, by the header rules of `read_prices`.

    They keep the frame's order and its missing values. The index is the frame's own, or its date
    column if the dates are there. ``attrs["column"]`` names the column taken.
    """
    frame = _dated(frame)
    columns = _columns(frame)
    try:
        _require_one_ticker(frame, columns)
        price = choose_price(_numeric(frame, columns))
    except Undecided as error:
        raise ValueError(f"in the data frame, {error}; pass the one series meant") from None
    try:
        closes = pd.to_numeric(frame.iloc[:, price.position]).astype("float64").copy()
    except (TypeError, ValueError) as error:
        raise ValueError(f"column {price.label!r} does not hold numbers: {error}") from None
    closes = (closes.abs() if price.is_signed else closes).rename("close")
    closes.attrs["column"] = price.label
    return closes


def frame_assets(frame: pd.DataFrame) -> list[tuple[object, pd.DataFrame | pd.Series]] | None:
    """Split a frame by a ticker column, a header level or its columns. None if it is one asset."""
    frame = _dated(frame)
    columns = _columns(frame)
    for c in columns:
        if c.role == Role.SYMBOL and frame.iloc[:, c.position].nunique() > 1:
            return list(frame.groupby(frame.iloc[:, c.position].to_numpy(), sort=False))
    try:
        frame_closes(frame)
        return None
    except ValueError:
        if frame.columns.nlevels == 2:
            level = int(columns[0].name == str(frame.columns[0][0]))
            assets = frame.columns.unique(level)
            return [(name, frame.xs(name, axis=1, level=level)) for name in assets]
        if len(columns) == 1 or sum(c.role == Role.NOT_PRICE for c in columns) > len(columns) / 2:
            raise
        return list(frame.items())


def _columns(frame: pd.DataFrame) -> list[Column]:
    """Name the columns after the level that holds the fields; other levels are tags."""
    levels = [
        [str(label) for label in frame.columns.get_level_values(level)]
        for level in range(frame.columns.nlevels)
    ]
    names = max(levels, key=lambda level: sum(role_of(x) <= Role.NOT_PRICE for x in set(level)))
    return [
        Column(i, name, tuple(level[i] for level in levels if level is not names))
        for i, name in enumerate(names)
    ]


def _dated(frame: pd.DataFrame) -> pd.DataFrame:
    """Move the dates to the index, if they are in columns. Text and numbers read as in a file."""
    if frame.index.inferred_type in ("datetime64", "datetime", "date", "period"):
        return frame
    found: dict[Role, Column] = {}
    for c in _columns(frame):
        role, cells = min(map(role_of, (c.name, *c.tags))), frame.iloc[:, c.position]
        if role == Role.UNKNOWN and cells.dtype.kind in "OM" and may_be_date(str(cells.iloc[0])):
            role = Role.DATE
        found.setdefault(role, c)
    period = Role.MONTH if Role.MONTH in found else Role.QUARTER
    parts = [found.get(role) for role in (Role.YEAR, period, Role.DAY)]
    day = [c for c in (found.get(Role.DATE), found.get(Role.TIME)) if c]
    clock = day[1:]
    day = day[:1] or ([c for c in parts if c] if all(parts[:2]) else [])
    if not day:
        return frame

    def text(column: Column) -> np.ndarray:
        return np.array([str(cell).strip() for cell in frame.iloc[:, column.position]], object)

    first = frame.iloc[:, day[0].position]
    steps = len(day) == 1 and first.dtype.kind in "iuf" and first.max() < 1600
    written_clock = clock and frame.iloc[:, clock[0].position].dtype.kind == "O"
    if steps or (first.dtype.kind == "M" and not written_clock):
        index = pd.Index(first)
    else:
        try:
            days = join_parts(list(map(text, day)), period, [np.arange(len(frame))])
            timed = clock and all(map(read_clock, text(clock[0])))
            stamps = parse_dates(days, text(clock[0]) if timed else ())[0]
        except Undecided as error:
            raise ValueError(f"in the data frame, {error}; convert to datetimes") from None
        index = pd.DatetimeIndex(stamps)
    used = {c.position for c in day + clock}
    rest = frame.iloc[:, [k for k in range(frame.shape[1]) if k not in used]]
    return rest.set_axis(index.rename(day[0].name))


def _require_one_ticker(frame: pd.DataFrame, columns: list[Column]) -> None:
    labels = [frame.iloc[:, c.position] for c in columns if c.role == Role.SYMBOL]
    if isinstance(frame.index, pd.MultiIndex):
        text = (x for x in frame.index.remove_unused_levels().levels if x.inferred_type == "string")
        labels += [level for level in text if role_of(str(level.name)) != Role.DATE]
    for values in labels:
        if len(tickers := values.dropna().unique()) > 1:
            raise several_tickers(list(tickers))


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
