"""Say what kind each column is. Its header may raise a suspicion, but its cells must confirm it."""

import re
from collections.abc import Callable
from enum import Enum
from math import isnan

from .date_cells import resembles_date
from .date_columns import holds_times, in_order
from .headers import DATE_ROLES, Column, Role, role_of
from .layout import Layout, counts_rows
from .numbers import sample_values

_CODE = re.compile(r"(?i:(^|[ _.])(id|code|fips))$|[a-z](ID|Id|Code)$")
_FEW = 10  # cells, which are too few to show whether they repeat


class Kind(Enum):
    """The kinds of column, in the words that say why one was left out."""

    NUMBERS = "numbers"
    LABELS = "text, codes or flags"
    DATES = "other dates or times"
    COUNTER = "row numbers"
    EMPTY = "empty"


def kind_of(column: Column, layout: Layout, is_long: Callable[[], bool]) -> Kind:
    """`is_long` says whether the table has several rows for a date."""
    if column in (layout.dates[0], layout.clock, *layout.parts) or _is_date(column, layout):
        return Kind.DATES
    if column.is_blank:  # Among many assets, one may have no price in the sample.
        asset = column.name and not column.is_flag and not is_long()
        return Kind.NUMBERS if asset else Kind.EMPTY
    if column not in layout.numeric:
        return Kind.LABELS
    if _numbers_rows(column, layout):
        return Kind.COUNTER
    return Kind.LABELS if _is_code(column, layout, is_long) else Kind.NUMBERS


def _numbers_rows(column: Column, layout: Layout) -> bool:
    """Recognise a count of the rows, even one that pandas saved after they were sorted anew."""
    cells = column.sample
    if column.role <= Role.PRICE or len(layout.numeric) == 1:
        return False
    if counts_rows(cells):
        return column.position < layout.dates[0].position or cells[0] in ("0", "1")
    index = column.position == 0 and not column.name and layout.named_width > 0
    return index and all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _is_date(column: Column, layout: Layout) -> bool:
    """Recognise further dates and times, but not the prices of a share called DAY."""
    if column not in layout.numeric:
        dated = column in layout.dates and column.role != Role.SYMBOL
        return holds_times(column) or (dated and all(map(resembles_date, column.sample)))
    if not any(role_of(name) in DATE_ROLES for name in (column.name, *column.tags)):
        return False
    if column in layout.dates:
        return in_order(column.sample)
    small = max(sample_values(column.sample)) <= 31
    return column.role in DATE_ROLES and small and _is_whole(column)


def _is_code(column: Column, layout: Layout, is_long: Callable[[], bool]) -> bool:
    """Recognise whole numbers that are codes or flags. Prices may be whole too, but they move."""
    cells = column.sample
    if column.role <= Role.PRICE or not _is_whole(column):
        return False
    distinct = {value for value in sample_values(cells) if not isnan(value)}
    beside_price = any(c.role <= Role.PRICE and c.is_field for c in layout.numeric)
    if column.role == Role.SYMBOL and beside_price and len(distinct) <= max(len(cells) / 2, _FEW):
        return True
    if column.role == Role.SYMBOL or _CODE.search(column.name) or column.is_flag:
        return len(distinct) <= max(len(cells) / 10, 2) or counts_rows(cells) or is_long()
    if len(cells) < _FEW or column.role == Role.NOT_PRICE or len(layout.numeric) == 1:
        return False
    if distinct == {0} or (len(distinct) > 1 and max(map(abs, distinct)) < 10):
        return True
    # In a table sorted by date, a sample need not meet any of thousands of codes twice.
    leads = beside_price and column in layout.numeric[:2] and len(set(map(len, cells))) == 1
    return (leads or 4 * len(distinct) <= len(cells)) and is_long()


def _is_whole(column: Column) -> bool:
    return not any(re.search(r"[.,]\d*[1-9]", cell) for cell in column.sample)
