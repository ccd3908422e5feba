"""Say what kind each column is. Its header may raise a suspicion, but its cells must confirm it."""

import re
from collections.abc import Callable
from enum import Enum

import numpy as np

from .date_cells import resembles_date
from .date_columns import holds_times, in_order
from .headers import DATE_ROLES, Column, Role
from .layout import Layout, counts_rows

_CODE = re.compile(r"(?i:(^|[ _.])(id|code|fips))$|[a-z](ID|Id|Code)$")
_MOST_FIELDS = 100  # of one asset
_FEW = 10  # cells, which are too few to show whether they repeat


class Kind(Enum):
    """The kinds of column, in the words that say why one was left out."""

    NUMBERS = "numbers"
    LABELS = "text, codes or flags"
    DATES = "other dates or times"
    COUNTER = "row numbers"
    EMPTY = "empty"


def kinds_of(layout: Layout, is_long: Callable[[], bool]) -> dict[Column, Kind]:
    """`is_long` says whether the table has several rows for a date."""
    kinds = {c: _kind_of(c, layout, is_long) for c in layout.columns}
    labels = [c for c in kinds if kinds[c] == Kind.LABELS]
    numbers = [c for c in kinds if kinds[c] == Kind.NUMBERS]
    unknown = [c for c in numbers if c.role > Role.NOT_PRICE]
    # Among the columns of a panel, one that stands still may be a pegged currency.
    if labels and unknown and (any(c.role == Role.PRICE for c in numbers) or is_long()):
        series = list(zip(*(c.cells for c in labels), strict=True))
        codes = [c for c in unknown if _stands_still(c, series)]
        kinds |= dict.fromkeys(codes if codes != numbers else [], Kind.LABELS)
    return kinds


def _stands_still(column: Column, series: list[tuple[str, ...]]) -> bool:
    """Recognise a code or a latitude, whatever its form: it never moves within a series."""
    pairs = [pair for pair in zip(series, column.values, strict=True) if not np.isnan(pair[1])]
    return len(set(pairs)) == len(dict(pairs)) <= len(pairs) - _FEW


def _kind_of(column: Column, layout: Layout, is_long: Callable[[], bool]) -> Kind:
    if column in (*layout.calendars, layout.clock, *layout.parts) or _is_date(column, layout):
        return Kind.DATES
    if column.is_blank:  # Among many assets, one may have no price in the sample.
        asset = column.name and not column.is_flag and not is_long()
        return Kind.NUMBERS if asset else Kind.EMPTY
    if column not in layout.numeric:
        return Kind.LABELS
    if column.role <= Role.PRICE or column.is_field or not column.is_whole:
        return Kind.NUMBERS
    if len(layout.numeric) > 1 and _numbers_rows(column, layout):
        return Kind.COUNTER
    return Kind.LABELS if _is_code(column, layout, is_long) else Kind.NUMBERS


def _numbers_rows(column: Column, layout: Layout) -> bool:
    """Recognise a count of the rows, even one that pandas saved after they were sorted anew."""
    if column.position == 0 and not column.name and layout.named_width:
        numbered = len(set(column.sample)) == len(column.sample) or counts_rows(column.sample)
        return numbered and all(map(str.isdecimal, column.sample))
    leads = column.position < layout.dates[0].position or column.values[0] in (0, 1)
    return leads and counts_rows(column.sample)


def _is_date(column: Column, layout: Layout) -> bool:
    """Recognise further dates and times, but not the prices of a share called DAY."""
    if column not in layout.numeric:
        dated = column in layout.dates and column.role != Role.SYMBOL
        return holds_times(column) or (dated and all(map(resembles_date, column.sample)))
    if column in layout.dates:
        return column.is_named_date and in_order(column.values)
    return column.role in DATE_ROLES and column.is_whole and not (column.values > 31).any()


def _is_code(column: Column, layout: Layout, is_long: Callable[[], bool]) -> bool:
    """Recognise whole numbers that are codes or flags. Prices may be whole too, but they move."""
    known = column.values[~np.isnan(column.values)].tolist()
    distinct = set(known)
    beside_price = any(c.role <= Role.PRICE and c.is_field for c in layout.numeric[:_MOST_FIELDS])
    if column.role == Role.SYMBOL and beside_price and len(distinct) <= max(len(known) / 2, _FEW):
        return True
    if column.role == Role.SYMBOL or _CODE.search(column.name) or column.is_flag:
        return len(distinct) <= max(len(known) / 10, 2) or counts_rows(column.sample) or is_long()
    if len(known) < _FEW or column.role == Role.NOT_PRICE or len(layout.numeric) == 1:
        return False
    flags = distinct == {0} or (len(distinct) > 1 and max(map(abs, distinct)) < 10)
    # In a table sorted by date, a sample need not meet any of thousands of codes twice.
    leads = beside_price and column in layout.numeric[:2] and len(set(map(len, column.sample))) == 1
    return flags or ((leads or 4 * len(distinct) <= len(known)) and is_long())
