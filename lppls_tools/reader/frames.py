"""Present a data frame as the table that it would be in a file, with its columns in their types."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .headers import DATE_ROLES, Role, role_of, visible
from .numbers import cell_text
from .tables import HEAD_ROWS, Row, Table

_FIRST_YEAR = 1600  # Smaller numbers under "time" count steps.
_ISO_DAYS = re.compile(r"((19|20)\d\d-\d\d-\d\d){2}")  # a first and a last cell


def as_pandas(data: Any) -> Any:
    """Convert Arrow's table, or Polars' frame without the help of Arrow. Leave anything else."""
    if not hasattr(type(data), "get_columns"):
        return data.to_pandas() if hasattr(type(data), "to_batches") else data
    zones = {c.name: getattr(c.dtype, "time_zone", None) for c in data.get_columns()}
    return pd.DataFrame({name: _in_zone(data[name].to_numpy(), zones[name]) for name in zones})


def _in_zone(values: np.ndarray, zone: str | None) -> Any:
    """Polars and Arrow give the times of any zone in UTC."""
    return pd.DatetimeIndex(values, tz="UTC").tz_convert(zone) if zone else values


def frame_table(frame: pd.DataFrame, as_written: bool) -> Table:
    """The index comes first, unless it only numbers the rows. See `_typed` for `as_written`."""
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    levels = [level for level in levels if level.dtype.kind not in "iuf" or _is_data(level)]
    arrays = [_typed(level, as_written) for level in levels]
    if frame.shape[1] > 20 and set(frame.dtypes) == {np.dtype(float)}:  # This is far quicker.
        arrays += list(frame.to_numpy().T)
    else:
        arrays += [_typed(cells, as_written) for _, cells in frame.items()]
    names = [level.name or ("Date" if level.dtype.kind == "M" else "") for level in levels]
    numeric = all(array.dtype.kind in "fiM" for array in arrays[len(levels) :])
    levels_above = map(frame.columns.get_level_values, range(frame.columns.nlevels))
    headers = [[""] * len(levels) + _header_row(row.tolist(), numeric) for row in levels_above]
    headers[0][: len(levels)] = _header_row(names, numeric)
    if not levels and 0 in frame.columns and frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        headers = []  # as `read_csv` numbers the columns of a file that has no header

    def rows(above: list[Row] = headers, part: slice = slice(None)) -> Iterator[Row]:
        yield from map(list, above)
        yield from map(list, zip(*(map(cell_text, array[part]) for array in arrays), strict=True))

    spread = rows([], slice(HEAD_ROWS - len(headers), None, max(len(frame) // HEAD_ROWS, 1)))
    return Table(rows, spread, plain_points=True, arrays=arrays, header_rows=len(headers))


def _typed(cells: Any, as_written: bool) -> Any:
    """Give numbers as a NumPy array, and dates as a DatetimeIndex, whatever library holds them.

    Text such as 2015-05-01 counts as dates, unless it must stay `as_written` for a date_format.
    """
    if cells.dtype.kind in "fiu":
        return cells.values if cells.dtype == np.int64 else cells.to_numpy(float, na_value=np.nan)
    values = cells.array
    untyped = values.dtype.kind != "M" and len(values) > 0
    if cells.dtype.kind == "M" and isinstance(cells.dtype, pd.ArrowDtype):
        zone = getattr(cells.dtype.pyarrow_dtype, "tz", None)
        values = _in_zone(values.__arrow_array__().to_numpy(), zone)
    elif isinstance(cells.dtype, pd.PeriodDtype):
        values = values.to_timestamp()
    elif untyped and pd.api.types.is_list_like(values[0]):  # which could not be compared
        values = cells.map(str).array
    elif untyped and not as_written and _ISO_DAYS.fullmatch(f"{values[0]}{values[-1]}"):
        with suppress(ValueError, TypeError):
            values = pd.to_datetime(values, format="%Y-%m-%d", cache=False)
    if values.dtype.kind != "M":
        return values
    dates = pd.DatetimeIndex(values, freq=None).as_unit("us")  # A frequency slows every slice.
    # `parse_dates` makes 1 January of each year.
    is_year = role_of(str(cells.name)) == Role.YEAR and dates.day_of_year.max() == 1
    return dates.year.to_numpy(float) if is_year else dates


def _is_data(level: pd.Index) -> bool:
    """Say whether an index of numbers holds dates or codes."""
    if role_of(str(level.name)) in DATE_ROLES:
        return not _counts_steps(level)
    return level.name is not None and not level.is_unique


def _counts_steps(values: Any) -> bool:
    timed = role_of(str(values.name)) in (Role.DATE, Role.TIME) and values.dtype.kind in "iuf"
    return bool(timed and 0 <= values.min() < _FIRST_YEAR)


def _header_row(labels: Any, numeric: bool) -> Row:
    """Undo what `read_csv` makes of an empty header ("Unnamed: 0") or a repeated one ("Date.1").

    In a `numeric` frame, no second header lies among the rows, so "ZORB.1" is a series' own name.
    """
    names = [re.sub(r"^Unnamed: \d+\w*$", "", cell_text(label)) for label in labels]
    given = {name for name in names if not numeric or role_of(name) != Role.UNKNOWN}
    stems = [re.sub(r"(?<=\D)\.\d+$", "", name) for name in names]
    return [stem if stem in given else name for name, stem in zip(names, stems, strict=True)]


def index_by_steps(frame: pd.DataFrame) -> pd.DataFrame:
    """If a frame's only column of times counts steps, as a simulation's does, make it the index."""
    dated = frame.index.inferred_type.startswith(("date", "period", "mixed"))
    timed = [] if dated else [k for k, n in enumerate(frame) if role_of(str(n)) in DATE_ROLES]
    if len(timed) != 1 or not _counts_steps(steps := frame.iloc[:, timed[0]]):
        return frame
    return frame.iloc[:, np.arange(frame.shape[1]) != timed[0]].set_axis(pd.Index(steps))


def without_groups(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop an upper header, such as a sector, if the lower one gives each series its own name."""
    if frame.columns.nlevels != 2:
        return frame
    names_fields = any(role_of(str(label)) <= Role.NOT_PRICE for label in chain(*frame.columns))
    if names_fields or not frame.columns.droplevel(0).is_unique:
        return frame
    return frame.set_axis([group if name == "" else name for group, name in frame.columns], axis=1)


def own_names(frame: pd.DataFrame) -> dict[str, Any]:
    """Map the text of each header and ticker to the frame's own label, which may be a number."""
    levels = [frame.columns.unique(k) for k in range(frame.columns.nlevels)]
    symbols = [k for k, name in enumerate(frame.columns) if role_of(str(name)) == Role.SYMBOL]
    levels += [frame.iloc[:, k].unique() for k in symbols]
    labels = (str(label) if isinstance(label, tuple) else label for label in chain(*levels))
    return {visible(cell_text(label)): label for label in labels}
