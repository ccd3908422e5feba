"""Collect the cells of the chosen columns, in one pass over the rows."""

import pickle
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from operator import itemgetter

import numpy as np
import pandas as pd

from .columns import Selection
from .headers import Column
from .layout import Layout
from .numbers import is_number
from .tables import PADDING, Row, Table, cell_text, trim

_BLOCK_ROWS = 100  # held as separate strings at one time


class Cells:
    """The chosen columns' cells, and the `numbers` of their rows in the file.

    Text waits in pickled blocks, where a price takes a sixth of the memory of a string. A frame
    whose prices are numbers already is left as it is.
    """

    def __init__(self, table: Table, layout: Layout, chosen: Selection) -> None:
        prices = chosen.prices.values()
        self._written_once = layout.written_once
        self._blocks: dict[int, list[bytes]] = defaultdict(list)
        self._frame = None if table.frame is None else table.frame.loc[layout.start :]
        kinds = "O" if self._frame is None else [dtype.kind for dtype in self._frame.dtypes]
        if self._frame is not None and all(kinds[c.position] in "fiu" for c in prices):
            self.numbers = self._frame.index.to_numpy() + 1
            return
        self._frame = None
        labels = {c.position for c in (layout.clock, *chosen.labels) if c}
        others = (*prices, *chain(*map(layout.dates_of, prices)), chosen.opening)
        positions = sorted(labels | {c.position for c in others if c})
        numbers = array("q")
        rows = map(itemgetter(*positions), _data_rows(table, layout, chosen, numbers))
        while block := list(islice(rows, _BLOCK_ROWS)):
            for position, column in zip(positions, zip(*block, strict=True), strict=True):
                cells = trim(column)
                if position in labels:  # Equal cells share one string.
                    cells = list(map({cell: cell for cell in cells}.__getitem__, cells))
                self._blocks[position].append(pickle.dumps(cells))
        self.numbers = np.asarray(numbers)

    def __getitem__(self, column: Column | None) -> np.ndarray:
        """One column's text; empty cells if there is no such column."""
        if column is None:
            return np.broadcast_to(np.array("", object), len(self.numbers))
        cells = self._text(column)
        if column not in self._written_once:
            return cells
        # As a merged cell does, each one stands for the blanks below it.
        return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]

    def _text(self, column: Column) -> np.ndarray:
        if self._frame is not None:
            codes, values = pd.factorize(self._frame[column.position], use_na_sentinel=False)
            if values.dtype.kind == "M" and not values.hasnans:  # This is far quicker.
                return values.tz_localize(None).astype(str).to_numpy(object)[codes]
            return np.array(trim(map(cell_text, values)), object)[codes]
        cells = chain.from_iterable(map(pickle.loads, self._blocks[column.position]))
        return np.fromiter(cells, object, len(self.numbers))

    def prices(self, column: Column) -> np.ndarray:
        """A column of prices: a frame's numbers, or else text."""
        if self._frame is None:
            return self[column]
        return self._frame[column.position].to_numpy(float, na_value=np.nan)

    def stamps(self, column: Column) -> pd.DatetimeIndex | None:
        """A frame's datetimes, if this column is full of them."""
        if self._frame is None or (cells := self._frame[column.position]).dtype.kind != "M":
            return None
        return None if cells.hasnans else pd.DatetimeIndex(cells)


def _data_rows(table: Table, layout: Layout, chosen: Selection, numbers: array) -> Iterator[Row]:
    """Give the rows, less blank ones and repeats of the header, and note their numbers."""
    price, *_ = prices = chosen.prices.values()
    dated = layout.dates_of(price)[0]
    last = max(prices, key=lambda c: c.position)
    width = len(layout.columns)
    for number, row in islice(enumerate(table.rows(), start=1), layout.start, None):
        if not "".join(row).strip(PADDING):
            continue
        if layout.named_width not in (0, len(row)) and table.separator:
            _check_length(row, number, layout, last, table.separator)
        if len(row) < width:
            row += [""] * width
        if dated.name and row[dated.position].strip(PADDING) == dated.name:
            if " ".join(row[price.position].strip(PADDING).split()) not in (
                price.name,
                price.label,
            ):
                raise ValueError(f"row {number} starts a second table with other columns")
            continue
        numbers.append(number)
        yield row


def _check_length(row: Row, number: int, layout: Layout, last: Column, separator: str) -> None:
    """Refuse a row whose length shows that the cells up to the `last` price may be misplaced."""
    named = layout.named_width
    # Between spaces an empty cell leaves no trace at all.
    if (marked := separator.strip(" ")) and not any(map(is_number, trim(row[named:]))):
        return
    price = last.position
    dated = layout.dates_of(last)[0].position
    split_number = separator == "," and any(
        re.fullmatch(r"[^\d\s]{0,3}\d+(\.\d{3})*", left) and right[:1].isdecimal()
        for i, (left, right) in enumerate(pairwise(row[: price + 2]))
        if i > dated or i == price
    )
    if marked and not split_number and all(row[dated : price + 1]):
        return
    if max(dated, price) < len(row) and layout.is_date(row[dated].strip(PADDING)):
        raise ValueError(
            f"row {number} has {len(row)} cells under {named} headers, so its price cannot be "
            "placed; quote any cell that holds the separator"
        )
