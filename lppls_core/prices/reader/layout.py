"""Find where the data start, which rows are headers and what kind each column is."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, islice, pairwise

from .columns import Column
from .errors import Undecided, option
from .names import Role, fold, role_of
from .numbers import is_number
from .stamps import is_written_date, may_be_date, resembles_date
from .tables import HEAD_ROWS, Row, Table, trim

_DATE_ROLES = (Role.DATE, Role.TIME, Role.YEAR, Role.MONTH, Role.DAY)
_MOST_HEADER_ROWS = 12


@dataclass(frozen=True)
class Layout:
    """The shape of a table.

    Attributes
    ----------
    start : int
        How many rows come before the data.
    header : list of str
        The row that names the columns; empty if there is none.
    columns : list of Column
    sample : list of list of str
        For each column, its filled cells in the first rows and in rows spread over the rest.
    dates : list of Column
        The columns that may hold the dates, the likeliest first.
    numeric : list of Column
        The columns of numbers, without those that count the rows.
    """

    start: int
    header: Row
    columns: list[Column]
    sample: list[list[str]]
    dates: list[Column]
    numeric: list[Column]


def find_layout(table: Table, date_column: str | int | None) -> Layout:
    """Work out a table's layout from a sample of its rows."""
    source = table.rows()
    spread = islice(source, 0, None, max(table.length // HEAD_ROWS, 1))
    rows = [[trim(cell) for cell in row] for row in chain(islice(source, HEAD_ROWS), spread)]
    widths = [max(i for i, cell in enumerate(row) if cell) + 1 for row in rows if any(row)]
    width = max(widths, default=0)
    padded = [(row + [""] * width)[:width] for row in rows]

    dated = _date_positions(padded, date_column)
    start = _first_data_row(padded, dated[0])
    body = [row for row in padded[start:] if _is_full(row, dated[0])]
    sample = [[row[i] for row in body if row[i]] for i in range(width)]
    numeric = [i for i in range(width) if i != dated[0] and _holds_numbers(sample[i])]

    usual_width = Counter(len(row) for row in rows[start:] if any(row)).most_common(1)[0][0]
    above = [_aligned(row, usual_width, dated[0]) for row in rows[:start]]
    counters = [i for i in numeric if i < dated[0] and _counts_rows(sample[i])]
    header, tag_rows = _header_rows(
        above, dated[0], [i for i in numeric if i not in counters] or numeric
    )
    columns = [
        Column(i, " ".join(_cell(header, i).split()), tuple(_tag(row, i) for row in tag_rows))
        for i in range(width)
    ]
    return Layout(
        start=start,
        header=header,
        columns=columns,
        sample=sample,
        dates=[columns[i] for i in dated],
        numeric=[
            columns[i]
            for i in numeric
            if columns[i].role <= Role.PRICE or not (i in counters and len(numeric) > 1)
        ],
    )


def _cell(row: Row, position: int) -> str:
    return row[position] if position < len(row) else ""


def _tag(row: Row, position: int) -> str:
    """Read an upper header row, where a merged cell covers the empty cells to its right."""
    return next((cell for cell in reversed(row[: position + 1]) if cell), "")


def _holds_numbers(cells: list[str]) -> bool:
    """Cells without a digit are taken for missing values, and do not count."""
    with_digits = [cell for cell in cells if any(map(str.isdigit, cell))]
    return 2 * sum(map(is_number, with_digits)) >= len(with_digits) > 0


def _counts_rows(cells: list[str]) -> bool:
    """Say whether a column is an index: whole numbers that step by one."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    steps = [abs(int(b) - int(a)) for a, b in pairwise(cells[: HEAD_ROWS // 2])]
    return steps.count(1) > 0.8 * len(steps)


def _date_positions(rows: list[Row], wanted: str | int | None) -> list[int]:
    """Rank the columns that may hold the dates: by name, written before numeric, left first."""
    data = [row for row in rows if any(map(is_number, row))]
    ranked = []
    for i in range(len(rows[0]) if rows else 0):
        cells = [row[i] for row in data if may_be_date(row[i])]
        if not cells:
            continue
        above = [row[i] for row in rows[:HEAD_ROWS] if row[i] and not may_be_date(row[i])]
        if wanted is not None:
            if fold(str(wanted)) in map(fold, above) and isinstance(wanted, str):
                return [i]
            continue
        role = min((r for r in map(role_of, above) if r in _DATE_ROLES), default=Role.UNKNOWN)
        written = 2 * sum(map(is_written_date, cells)) > len(cells)
        plausible = written or role != Role.UNKNOWN or _unnamed_dates(cells, i)
        if plausible:
            ranked.append(
                (len(cells), (role > Role.DATE, len(set(cells)) == 1, not written, role, i))
            )
    if wanted is not None:
        if str(wanted).isdecimal() and rows and 1 <= int(wanted) <= len(rows[0]):
            return [int(wanted) - 1]
        raise Undecided(f"there is no column of dates {wanted!r}", option("date_column"))
    # A date in a title line does not make a column of dates.
    most = max((count for count, _ in ranked), default=0)
    ranks = sorted(rank for count, rank in ranked if 2 * count >= most or count > 10)
    if not ranks:
        raise Undecided("no rows with a date and a price were found", option("date_column"))
    return [rank[-1] for rank in ranks]


def _unnamed_dates(cells: list[str], position: int) -> bool:
    """Say whether plain numbers are dates, though no header says so: they run in order."""
    if not all(cell.replace(".", "", 1).isdecimal() for cell in cells):
        return False
    values = [float(cell) for cell in cells]
    steps = [b - a for a, b in pairwise(values) if a != b]
    in_order = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps))
    # Excel serials look like prices, and are believed in the first column only.
    least = 10_000 if position == 0 else 16_000_000
    return min(values) >= least and in_order >= 0.9 * len(steps)


def _is_full(row: Row, dated: int) -> bool:
    return may_be_date(row[dated]) and any(map(is_number, row[:dated] + row[dated + 1 :]))


def _first_data_row(rows: list[Row], dated: int) -> int:
    """Find the first dated row under the headers, even if its price is missing."""
    full = [n for n, row in enumerate(rows) if _is_full(row, dated)]
    if not full:
        raise Undecided("no rows with a date and a price were found", option("date_column"))
    first = full[0]
    # A title may have a date and a number too, such as the last quote.
    names = next((n for n, row in enumerate(rows[:50]) if _names_a_table(row, dated)), -1)
    if names > first and sum(n < names for n in full) <= 2 and full[-1] > names:
        first = next(n for n in full if n > names)
    first = min(first, HEAD_ROWS)
    while first and resembles_date(rows[first - 1][dated]):
        first -= 1
    return first


def _names_a_table(row: Row, dated: int) -> bool:
    return role_of(row[dated]) == Role.DATE and any(role_of(cell) <= Role.PRICE for cell in row)


def _aligned(row: Row, usual_width: int, dated: int) -> Row:
    """Shift a header that has no cell over the row names, as R writes it."""
    if len(row) != usual_width - 1 or not row:
        return row
    names_price = dated == 0 and role_of(row[0]) <= Role.NOT_PRICE
    names_date = dated > 0 and role_of(row[dated - 1]) == Role.DATE
    return ["", *row] if names_price or names_date else row


def _header_rows(above: list[Row], dated: int, values: list[int]) -> tuple[Row, list[Row]]:
    """Pick the row that names the columns, and the other rows, which may name tickers."""

    def merit(row: Row) -> tuple[int, ...]:
        names = [name for i in values if (name := _cell(row, i))]
        roles = [role_of(name) for name in names]
        known = sum(role <= Role.NOT_PRICE for role in roles)
        over_dates = role_of(_cell(row, dated))
        return (
            2 * len(names) > len(values),
            known > 0,
            over_dates in _DATE_ROLES,
            not _cell(row, dated),
            known,
            len(names),
        )

    candidates = [row for row in above if any(_cell(row, i) for i in values)]
    if not candidates:
        return [], []
    header = max(candidates[-_MOST_HEADER_ROWS:], key=merit)
    # Above data without a header, "Source: Exchange, Ltd" is a title that names nothing.
    if not any(merit(header)[:2]) and role_of(_cell(header, dated)) not in _DATE_ROLES:
        return [], []
    return header, [row for row in above[-_MOST_HEADER_ROWS:] if row is not header and any(row)]
