"""Collect the cells of the chosen columns, in one pass over the rows."""

import pickle
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from operator import itemgetter

import numpy as np

from .columns import Selection
from .headers import Column
from .layout import Layout
from .numbers import is_number
from .tables import PADDING, Row, Table, trim

_BLOCK_ROWS = 100  # held as separate strings at one time


class Cells:
    """The text of the chosen columns, and the `numbers` of their rows in the file.

    The cells wait in pickled blocks, where a price takes a sixth of the memory of a string.
    """

    def __init__(self, table: Table, layout: Layout, chosen: Selection) -> None:
        labels = {c.position for c in (layout.clock, *chosen.labels) if c}
        prices = chosen.prices.values()
        others = (*prices, *chain(*map(layout.dates_of, prices)), chosen.opening)
        positions = sorted(labels | {c.position for c in others if c})
        self._blocks: dict[int, list[bytes]] = {position: [] for position in positions}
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
        """One column's cells; empty ones if there is no such column."""
        if column is None:
            return np.broadcast_to(np.array("", object), len(self.numbers))
        cells = chain.from_iterable(map(pickle.loads, self._blocks[column.position]))
        return np.fromiter(cells, object, len(self.numbers))


def _data_rows(table: Table, layout: Layout, chosen: Selection, numbers: array) -> Iterator[Row]:
    """Give the rows, less blank ones and repeats of the header, and note their numbers."""
    price, *_ = prices = chosen.prices.values()
    dated, last = layout.dates_of(price)[0], max(prices, key=lambda c: c.position)
    width, named_width = len(layout.columns), layout.named_width
    for number, row in islice(enumerate(table.rows(), start=1), layout.start, None):
        if not "".join(row).strip(PADDING):
            continue
        if named_width and len(row) != named_width and table.separator:
            _check_length(row, number, layout, last, table.separator)
        if len(row) < width:
            row += [""] * width
        if dated.name and row[dated.position].strip(PADDING) == dated.name:
            if " ".join(row[price.position].strip(PADDING).split()) != price.name:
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
    price, dated = last.position, layout.dates_of(last)[0].position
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
