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
    levels_above = map(frame.columns.get_level_values, range(frame.columns.nlevels))
    headers = [[""] * len(levels) + _header_row(labels) for labels in levels_above]
    headers[0][: len(levels)] = _header_row(names[: len(levels)])
    if not levels and frame.columns.equals(pd.RangeIndex(frame.shape[1])):
        headers = []  # as `read_csv` numbers the columns of a file that has no header

    def rows(part: pd.DataFrame) -> Iterator[Row]:
        height = 1 + _BLOCK_CELLS // body.shape[1]
        for first in range(0, len(part), height):
            block = part.iloc[first : first + height].to_numpy(object)
            yield from ([cell_text(cell) for cell in row] for row in block)

    spread = body.iloc[HEAD_ROWS - len(headers) :: max(len(body) // HEAD_ROWS, 1)]
    body.index += len(headers)
    return Table(lambda: chain(map(list, headers), rows(body)), rows(spread), "", True, body)


def _is_data(level: pd.Index) -> bool:
    """Say whether an index of numbers holds dates or codes."""
    if role_of(str(level.name)) in DATE_ROLES:
        return not _counts_steps(level)
    return level.name is not None and not level.is_unique


def _counts_steps(values: Any) -> bool:
    timed = role_of(str(values.name)) in (Role.DATE, Role.TIME) and values.dtype.kind in "iuf"
    return bool(timed and 0 <= values.min() < _FIRST_YEAR)


def _header_row(labels: Any) -> Row:
    """Undo what `read_csv` makes of an empty header ("Unnamed: 0") or a repeated one ("Date.1")."""
    names = [re.sub(r"^Unnamed: \d+\w*$", "", cell_text(label)) for label in labels]
    given = set(names)
    stems = [re.sub(r"(?<=\D)\.\d+$", "", name) for name in names]
    return [stem if stem in given else name for name, stem in zip(names, stems, strict=True)]


def stand_in_dates(frame: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series] | None:
    """Date a frame that has no dates, and give the label of each date. None if it may have some."""
    if frame.index.dtype.kind == "M" or frame.index.inferred_type in ("period", "date"):
        return None
    for position, (name, values) in enumerate(frame.items()):
        if _counts_steps(values):
            frame = frame.set_axis(pd.Index(values)).iloc[:, np.arange(frame.shape[1]) != position]
            break
        if role_of(str(name)) == Role.DATE:
            return None
    labels = frame.index.unique()
    dates = pd.date_range("2000-01-01", periods=len(labels), unit="us")
    return frame.set_axis(dates[labels.get_indexer(frame.index)]), pd.Series(list(labels), dates)


def own_names(frame: pd.DataFrame) -> dict[str, Any]:
    """Map the text of each header and ticker to the frame's own label, which may be a number."""
    levels = [frame.columns.unique(k) for k in range(frame.columns.nlevels)]
    levels += [cells.unique() for name, cells in frame.items() if role_of(str(name)) == Role.SYMBOL]
    return {visible(cell_text(label)): label for label in chain(*levels)}
