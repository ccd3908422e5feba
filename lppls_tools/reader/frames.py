"""Present a data frame as the table that it would be in a file."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .headers import DATE_ROLES, Role, role_of, visible
from .tables import HEAD_ROWS, Row, Table, cell_text

_BLOCK_CELLS = 20_000  # turned into text at one time
_FIRST_YEAR = 1600  # Smaller numbers under "time" count steps.


def frame_table(frame: pd.DataFrame) -> Table:
    """The index comes first, unless it only numbers the rows."""
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    levels = [level for level in levels if level.dtype.kind not in "iuf" or _is_data(level)]
    index = [level.to_frame(index=False) for level in levels]
    body = pd.concat([*index, frame.reset_index(drop=True)], axis=1, ignore_index=True)
    names = [level.name or ("Date" if level.dtype.kind == "M" else "") for level in levels]
    names += list(frame.columns)
    for position, name in enumerate(names):
        if role_of(str(name)) == Role.YEAR and body[position].dtype.kind == "M":
            years = body[position].dt
            if years.day_of_year.max() == 1:  # `parse_dates` has made 1 January of each year.
                body[position] = years.year
    numeric = all(dtype.kind in "fiuM" for dtype in frame.dtypes)
    levels_above = map(frame.columns.get_level_values, range(frame.columns.nlevels))
    headers = [[""] * len(levels) + _header_row(labels, numeric) for labels in levels_above]
    headers[0][: len(levels)] = _header_row(names[: len(levels)], numeric)
    if not levels and frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        headers = []  # as `read_csv` numbers the columns of a file that has no header

    def rows() -> Iterator[Row]:
        return map(list, chain(headers, _texts(body)))

    spread = body.iloc[HEAD_ROWS - len(headers) :: max(len(body) // HEAD_ROWS, 1)]
    body.index += len(headers)
    return Table(rows, _texts(spread), plain_points=True, frame=body)


def _texts(frame: pd.DataFrame) -> Iterator[Iterator[str]]:
    """Give each row's text, which is slow to write, and so waits until the row is read."""
    height = 1 + _BLOCK_CELLS // frame.shape[1]
    for first in range(0, len(frame), height):
        block = frame.iloc[first : first + height].to_numpy(object)
        yield from (map(cell_text, row) for row in block)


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


def _has_dated_index(frame: pd.DataFrame) -> bool:
    return frame.index.dtype.kind == "M" or frame.index.inferred_type in ("period", "date")


def index_by_steps(frame: pd.DataFrame) -> pd.DataFrame:
    """If a frame's only column of times counts steps, as a simulation's does, make it the index."""
    if _has_dated_index(frame) or frame.index.nlevels > 1:
        return frame
    timed = [k for k, name in enumerate(frame.columns) if role_of(str(name)) in DATE_ROLES]
    if len(timed) != 1 or not _counts_steps(steps := frame.iloc[:, timed[0]]):
        return frame
    others = np.arange(frame.shape[1]) != timed[0]
    return frame.iloc[:, others].set_axis(pd.Index(steps))


def stand_in_dates(frame: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series] | None:
    """Date a frame that has no dates, and give the label of each date. None if it may have some."""
    if _has_dated_index(frame):
        return None
    if any(role_of(str(name)) == Role.DATE for name in frame.columns):
        return None
    labels = frame.index.unique()
    dates = pd.date_range("2000-01-01", periods=len(labels), unit="us")
    return frame.set_axis(dates[labels.get_indexer(frame.index)]), pd.Series(list(labels), dates)


def without_groups(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop an upper header, such as a sector, if the lower one gives each series its own name."""
    if frame.columns.nlevels != 2:
        return frame
    groups = frame.columns.get_level_values(0)
    names = frame.columns.get_level_values(1)
    names_fields = any(role_of(str(label)) <= Role.NOT_PRICE for label in (*groups, *names))
    if names_fields or not names.is_unique:
        return frame
    labels = [group if name == "" else name for group, name in zip(groups, names, strict=True)]
    return frame.set_axis(labels, axis=1)


def own_names(frame: pd.DataFrame) -> dict[str, Any]:
    """Map the text of each header and ticker to the frame's own label, which may be a number."""
    levels = [frame.columns.unique(k) for k in range(frame.columns.nlevels)]
    levels += [cells.unique() for name, cells in frame.items() if role_of(str(name)) == Role.SYMBOL]
    labels = (str(label) if isinstance(label, tuple) else label for label in chain(*levels))
    return {visible(cell_text(label)): label for label in labels}
