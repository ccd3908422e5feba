"""Turn a text file or a workbook into rows of text cells."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise
from pathlib import Path
from typing import Any

from .date_cells import is_written_date, is_year, may_be_date
from .encoding import decodes, find_encoding
from .errors import Undecided, listing
from .numbers import StoredNumber, cell_text, is_number

MAX_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 50_000
MAX_LINE = 2_000_000  # characters
MAX_SHEET_CELLS = 30_000_000
SMALL_SHEET_CELLS = 2_000_000  # A sheet may span this many, and 50 more for each that is filled.
HEAD_ROWS = 500
TOP_ROWS = 50  # within which the headers lie

# On a tie the earlier wins: "2015-05-01;1,5" is not split at its comma.
_SEPARATORS = ("\t", ";", "|", "  ", ",", "，", " ")
# Spaces beside a comma are padding, and a comma in a number after another separator is its mark.
_OUTRANKED = {"  ": re.compile(r",  |  ,"), ",": re.compile(r'[^,\s][;\t|] ?"?-?[\d.]+,\d')}
# Its start up to the row's number, its column's letters, and that number.
_FILLED_CELL = re.compile(rb'(<(?:x:)?c [^>]*?\br="([A-Z]{1,3}))(\d+)(?="[^>/]*>\s*<\w)')
_PROSE = re.compile(r" [a-z]+ [a-z]+ ")
_LONGEST_GAP = 1000  # empty rows
# The formats that are left to pandas: how their bytes start, and the call that reads them.
_FOR_PANDAS = {
    "Parquet": (rb"PAR1", "read_parquet({})"),
    "Stata's": (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "read_stata({})"),
    "compressed": (rb"\x1f\x8b", "read_csv({}, compression='gzip')"),
    "JSON Lines": (rb'\{".*\}\r?\n\{"', "read_json({}, lines=True)"),
    "JSON by rows": (rb'\s*\{\s*"columns"', "read_json({}, orient='split')"),
    "JSON with a schema": (rb'\s*\{\s*"schema"', "read_json({}, orient='table')"),
    "JSON": (rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[{\[])', "read_json({})"),
}
PADDING = " \t\r\n\0\x1a\xa0\u200b\u200e\u200f\u202f\u3000\ufeff"

Row = list[str]


@dataclass(frozen=True)
class Table:
    """Rows that can be read more than once, so that only the columns needed are ever kept."""

    rows: Callable[[], Iterator[Row]]  # starts a pass over them; the cells are not yet trimmed
    spread: Iterable[Iterable[str]]  # a sample of those after HEAD_ROWS, as prices may start late
    separator: str = ""  # empty for a workbook
    # Whether commas separate numbers that are not quoted. Nobody who writes thousands as 1.234
    # saves files so, since their decimal commas would split the cells.
    plain_points: bool = False
    arrays: Sequence[Any] = ()  # a data frame's columns, in their own types
    header_rows: int = 0  # how many rows lie above the first cell of the arrays
    doubt: str | None = None  # a warning that the names may be garbled


def trim(cells: Iterable[str]) -> Row:
    """Remove the spaces and invisible characters around each cell."""
    return [cell if type(cell) is StoredNumber else cell.strip(PADDING) for cell in cells]


def _spread(rows: Iterator[Any], length: int) -> Iterator[Any]:
    return islice(rows, HEAD_ROWS, None, max(length // HEAD_ROWS, 1))


def open_table(path: Path, encoding: str | None, sheet: str | int | None) -> Table:
    """Open a file as a table, going by its content and not by its extension."""
    try:
        path = path.expanduser()
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "not a regular file"
            raise ValueError(f"this is {kind}" if path.exists() else "there is no such file")
        _check_size(path.stat().st_size, MAX_BYTES, "bytes")
        data = path.read_bytes()
    except (OSError, RuntimeError) as error:
        raise ValueError(f"the file cannot be read ({error})") from error
    for kind, (start, function) in _FOR_PANDAS.items():
        if re.match(start, data):
            raise _unsupported(kind, function, path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook_table(data, sheet, path)
    if sheet is not None:
        raise ValueError(f"this is a text file, so it has no sheet {sheet!r}")
    return _text_table(data, encoding)


def _unsupported(kind: str, function: str, path: Path) -> ValueError:
    line = f"frame = pd.{function.format(repr(str(path)))}"
    return ValueError(f"the file is {kind}. Read it with {line}, and pass that frame in Python")


def _check_size(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise ValueError(f"the file has {size:,} {unit}, and the limit is {limit:,}")


def _is_data(row: Iterable[str]) -> bool:
    """Say whether a row has a date and, in another cell, a number."""
    cells = trim(islice(row, 30))
    numbers = [cell for cell in cells if is_number(cell)]
    written = numbers and any(is_written_date(cell) for cell in cells if cell not in numbers)
    return bool(written) or (len(numbers) > 1 and any(map(may_be_date, numbers)))


def _text_table(data: bytes, encoding: str | None) -> Table:
    length = max(data.count(b"\n"), data.count(b"\r"))
    _check_size(length, MAX_ROWS, "lines")
    if encoding and not decodes(data, encoding):
        raise Undecided(f"the file is not valid {encoding!r} text", "encoding")
    encoding, doubt = (encoding, None) if encoding else find_encoding(data)

    def lines() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(data), encoding, "replace", newline=None)

    _check_size(max(map(len, lines()), default=0), MAX_LINE, "characters in a line")
    later = list(_spread(lines(), length))
    sample = [line[:5000] for line in (*islice(lines(), HEAD_ROWS), *later)]
    start = "".join(sample[:20]).lstrip(PADDING)
    if not start and length < HEAD_ROWS:
        raise ValueError("the file is empty")
    if re.match(r"""(?i)<(!doctype|html|\?xml|table)""", start):
        raise ValueError("the file is HTML or XML, not CSV, TSV or an Excel workbook")
    declared = re.match(r'"?sep=(.)', start)
    separator = declared[1] if declared else _find_separator(sample)
    spread = (next(_split([line], separator)) for line in later)
    widest = max(map(len, islice(_split(lines(), separator), HEAD_ROWS)), default=0)
    _check_size(widest, MAX_COLUMNS, "columns")
    plain_points = separator == "," and not re.search(r'"[\d.]+"', "".join(sample[1:]))
    return Table(lambda: _split(lines(), separator), spread, separator, plain_points, doubt=doubt)


def _find_separator(lines: list[str]) -> str:
    """Take the separator that turns lines into dates and numbers, or failing that, into numbers."""
    splits = {}
    for mark in _SEPARATORS:
        rival = _OUTRANKED.get(mark)
        own = (line for line in lines if mark in line and not (rival and rival.search(line)))
        rows = (next(_split([line], mark)) for line in own)
        splits[mark] = [row for row in rows if ',"' not in "".join(row[:1])]  # cut inside quotes
    scores = {mark: _dated_numbers(rows, mark) for mark, rows in splits.items()}
    if not any(scores.values()):
        scores = {mark: sum(any(map(is_number, row)) for row in splits[mark]) for mark in splits}
    return next(mark for mark, score in scores.items() if 2 * score >= max(scores.values()))


def _dated_numbers(rows: list[Row], mark: str) -> int:
    """Count the rows with a date and a number, or else the numbers under a header of dates.

    A footnote may have both too, but as words of a sentence. A header with nothing under it counts
    as one row, or else the spaces within its dates would pass for the separator.
    """
    count = sum(_is_data(row) for row in rows if mark != " " or not _PROSE.search(" ".join(row)))
    for n, header in enumerate(map(trim, rows[:TOP_ROWS]), start=1):
        dates = sum(bool(is_year(cell) or is_written_date(cell)) for cell in header[:60])
        if dates > max(2, len(header[:60]) / 2):
            below = (row for row in rows[n:] if abs(len(row) - len(header)) <= 1)
            priced_rows = sum(any(map(is_number, trim(row))) for row in below)
            count = max(count, dates * max(priced_rows, 1))
    return count


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == "  ":
        yield from (re.split(r"\s{2,}", line.strip()) for line in lines)
        return
    if separator == " ":
        lines = (line.strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:  # A cell of several lines may have swallowed data.
                inner = (line for cell in row for line in cell.split("\n")[1:])
                if any(_is_data(line.split(separator)) for line in inner):
                    raise csv.Error
            if len(row) == 1 and separator in row[0] and "\n" not in row[0]:
                # A spreadsheet that expected another separator has quoted the whole line.
                row = next(csv.reader(row, delimiter=separator, skipinitialspace=True))
            done = reader.line_num
            yield row
    except csv.Error:
        raise ValueError(f"line {done + 1} has an unclosed quote or an overlong cell") from None


def _workbook_table(data: bytes, sheet: str | int | None, path: Path) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            data = _repacked(data, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_sheet_name(book.sheet_names, sheet)]
        tables = {name: _sheet_table(book.get_sheet_by_name(name)) for name in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise ValueError(f"the file is not a readable workbook ({error})") from error
    counts = {name: sum(map(_is_data, islice(tables[name].rows(), HEAD_ROWS))) for name in names}
    # A cover sheet may well have one line with a date and a number.
    found = [name for name, count in counts.items() if count > 1]
    if len(found) > 1:
        raise Undecided(f"several sheets hold prices ({listing(found)})", "sheet")
    return tables[max(counts, key=lambda name: counts[name])]


def _repacked(data: bytes, path: Path) -> bytes:
    """Apply the limits before any sheet is loaded, since calamine fills a sheet's whole rectangle.

    The parts go into a plain new archive, because calamine refuses some that Excel opens.
    """
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(packed, "w") as plain:
        members = archive.infolist()
        if any(member.header_offset < 0 for member in members):
            raise zipfile.BadZipFile("parts of it are missing")
        if not any(re.match(r"xl\W|content\.xml", member.filename) for member in members):
            raise _unsupported("a zip archive", "read_csv({}, compression='zip')", path)
        _check_size(sum(member.file_size for member in members), MAX_BYTES, "bytes unpacked")
        for member in members:
            plain.writestr(member.filename, _without_gaps(archive.read(member)))
    return packed.getvalue()


def _without_gaps(sheet: bytes) -> bytes:
    """Move a stray cell far below a sheet's table up to it, and refuse one far to its right."""
    filled = Counter(int(cell[3]) for cell in _FILLED_CELL.finditer(sheet))
    if not filled:
        return sheet
    steps = (min(below - above, _LONGEST_GAP) for above, below in pairwise([0, *filled]))
    moved = dict(zip(filled, accumulate(steps), strict=True))
    _, column, row = max(_FILLED_CELL.finditer(sheet), key=lambda cell: cell[2].rjust(3)).groups()
    width = sum((letter - 64) * 26**i for i, letter in enumerate(column[::-1]))
    limit = min(SMALL_SHEET_CELLS + 50 * filled.total(), MAX_SHEET_CELLS)
    reach = f"cells in a sheet that reaches out to {(column + row).decode()}"
    _check_size(width * max(moved.values()), limit, reach)
    if max(moved.values()) == max(filled):
        return sheet
    return _FILLED_CELL.sub(lambda cell: b"%s%d" % (cell[1], moved[int(cell[3])]), sheet)


def _sheet_name(names: list[str], wanted: str | int) -> str:
    choices = {str(number): name for number, name in enumerate(names, start=1)}
    choices |= {name.casefold(): name for name in names if isinstance(wanted, str)}
    if name := choices.get(str(wanted).casefold()):
        return name
    raise Undecided(f"there is no sheet {wanted!r} among {listing(names)}", "sheet")


def _sheet_table(sheet: Any) -> Table:
    def rows() -> Iterator[Row]:
        if sheet.start is not None:
            margin = [""] * sheet.start[1]  # Keep the column numbers that the user sees.
            yield from (margin + [cell_text(cell) for cell in row] for row in sheet.iter_rows())

    return Table(rows, _spread(rows(), sheet.height))
