"""Take one date cell apart. `dates` decides, for a whole column, what the parts mean."""

import re
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from itertools import product

from .headers import fold
from .numbers import count_digits

_CLOCK = re.compile(
    r"""(?:(?P<before>[ap]m|上午|下午|午前|午後|오전|오후)\s*)?
    (?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?
    (?:\s*(?P<after>[ap])\.?m\b\.?)?
    \s*(?P<zone>(?:z|[a-z]{2,5})?\s*(?:[-+]\d\d?(?::?\d\d)?)?)
    (?:\s*(?:\[.*\]|\(.*\)|[a-z_]*/[a-z_/]+|\b[a-z]{3,5}))?$""",
    re.VERBOSE | re.IGNORECASE,
)
_ZONE = re.compile(r"z|utc|gmt|(?:utc|gmt)?\s*([-+][01]?\d):?([0-5]\d)?", re.IGNORECASE)
_COMPACT_STAMP = re.compile(r"((?:19|20)\d{6})[ T]?([0-2]\d)([0-5]\d)([0-5]\d)?Z?")
# A zone without a time, an hour without minutes, and "Fri May 1 16:00:00 EDT 2015".
_RESPELLINGS = {
    re.compile(r"(\d{4}-\d\d-\d\d)\s*(?:Z|UTC|[-+]\d\d:\d\d)"): r"\1",
    re.compile(r"([^:\n]+ \d\d?)[- ]?([AP]M)"): r"\1:00 \2",
    re.compile(r"(\w{3} \w{3} +\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})"): r"\1 \3 \2",
}
_NOISE = re.compile(r"\(\D*\)|(?<=\d)(st|nd|rd|th|er)\b|\b(de|of|г)\b|[年月日년월일]|(?<=\d\d)T$")
_PART = re.compile(r"\d+|[^\W\d_]+")
_DATE_TEXT = re.compile(r"""[\w\s.,/'"=‐–-]+""")
# A quarter is written Q1, T1 (trimestre), K1 (kvartal), 1Q, "2e trimestre" or "1. Quartal".
_PERIOD = r"(?:[qtk]([1-4])|([1-4])[eèmº. ]{0,4}(?:[qt]|trim\w*|quart\w*))"
_QUARTER = re.compile(rf"(?i)(\d{{4}})\W{{0,3}}{_PERIOD}|{_PERIOD}\W{{0,3}}(\d{{4}})")
_TAIWAN = re.compile(r"(1?\d\d)\D?(\d\d?)\D?(\d\d?)?\D?")
_LANGUAGES = ("en", "de", "de_AT", "fr", "es", "pt", "it", "nl", "sv", "nb", "tr", "pl", "ru")

EPOCHS = {"excel": datetime(1899, 12, 30), "stata": datetime(1960, 1, 1)}
NOTE_MARKS = {str(number) for number in range(1, 61)}  # of footnotes; no day number is so small
NAMED_FORMATS = (*EPOCHS, "taiwan", "decimal-year")

# A date may be a plain number: 20150501, a Unix time, an Excel serial, or a month such as 1990,01.
is_bare = re.compile(r"-?\d+(?:\.\d+)?(?:[eE]\+?\d+)?|\d{4},\d+").fullmatch
is_year = re.compile(r"(?:1[6-9]|2[01])\d\d").fullmatch


def split_clock(cell: str, date_format: str | None = None) -> tuple[str, float, int | None]:
    """Split a cell into its date, the seconds since midnight, and any zone, as `read_clock` does.

    The seconds are NaN for a time that no clock shows.
    A `date_format` with an hour takes the whole cell.
    """
    if len(cell) > 80 or (date_format and re.search("%[HI]", date_format)):
        return cell, 0.0, None
    # Times repeat far more than whole cells do, and are cached, so try the usual cut first.
    if cell[10:11] in (" ", "T") and ":" not in cell[:10] and (usual := read_clock(cell[11:])):
        return cell[:10], *usual
    # Twelve digits that start with 19 or 20 would be Unix milliseconds of 1976.
    if compact := _COMPACT_STAMP.fullmatch(cell):
        return compact[1], _seconds(compact[2], compact[3], compact[4]), None
    for pattern, usual_form in _RESPELLINGS.items():
        cell = odd.expand(usual_form) if (odd := pattern.fullmatch(cell)) else cell
    match = _CLOCK.search(cell) if ":" in cell else None
    if match and (clock := read_clock(match[0])):
        return cell[: match.start()].rstrip(" ,T"), *clock
    return cell, 0.0, None


@lru_cache(maxsize=4096)
def read_clock(text: str) -> tuple[float, int | None] | None:
    """Read "4:00 PM" as seconds, and a zone as minutes east of UTC. None if it is no time."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hour = int(match["hour"])
    if half := (match["before"] or match["after"] or "").lower():
        hour = hour % 12 + (12 if half in ("p", "pm", "下午", "午後", "오후") else 0)
    zone = _ZONE.fullmatch(match["zone"].strip())
    offset = 60 * int(zone[1] or 0) + int((zone[1] or "+")[0] + (zone[2] or "0")) if zone else None
    return _seconds(str(hour), match["minute"], match["second"]), offset


def _seconds(hour: str, minute: str, second: str | None) -> float:
    seconds = float((second or "0").replace(",", "."))
    total = int(hour) * 3600 + int(minute) * 60 + seconds
    return total if total <= 86400 and int(minute) < 60 and seconds < 61 else float("nan")


@cache
def _month_names() -> dict[str, int]:
    from babel.dates import get_month_names

    names = {"feber": 2, "mrz": 3, "mrt": 3}  # These begin none of Babel's full names.
    for language, context in product(_LANGUAGES, ("format", "stand-alone")):
        months = get_month_names("wide", context, language)  # type: ignore[arg-type]
        names.update({fold(name): number for number, name in months.items()})
    return names


@lru_cache(maxsize=1024)
def month_number(word: str) -> int:
    """Return 1 to 12 for a month's name or its first three or more letters, else 0."""
    start = fold(word)
    found = {number for name, number in _month_names().items() if name.startswith(start)}
    return found.pop() if len(found) == 1 and len(start) >= 3 else 0


def date_parts(day: str) -> list[str]:
    """Split a written date into its two or three parts; none if it has not that form."""
    day = _NOISE.sub(" ", day)
    if quarter := _QUARTER.fullmatch(day.strip("'\"= ")):
        number, year = sorted(filter(None, quarter.groups()), key=len)
        return [year, str(3 * int(number) - 2)]
    parts = _PART.findall(day) if len(day) <= 50 and _DATE_TEXT.fullmatch(day) else []
    if not all(part.isalpha() or part.isdecimal() for part in parts):
        return []
    if len(parts) == 4 and parts[0].isalpha():  # A weekday comes first,
        parts = parts[1:]
    elif len(parts) == 4 and parts[3].isalpha() and f" {parts[3]}" in day:  # or last.
        parts = parts[:3]
    if len(parts) == 3 and parts[1] in ("M", "m"):  # Statistics offices write 2015M05.
        parts = [parts[0], parts[2]]
    sizes = "".join("w" if part.isalpha() else str(min(len(part), 9)) for part in parts)
    if re.fullmatch(r"[12w][12w][24]|[34][12w][12]", sizes) and sizes.count("w") < 2:
        # 1,234.56 and 1.234,5 have three parts too, but no date mixes these marks.
        return [] if re.fullmatch(r"[\d.,]*,[\d.,]*", day) else parts
    if re.fullmatch(r"w[24]|4w", sizes):
        return parts if any(map(month_number, parts)) else []
    monthly = re.fullmatch(r"4[12]|[12]4", sizes) and is_year(max(parts, key=len))
    return parts if monthly and not re.fullmatch(r"\D*\d+[.,]\d+\D*", day) else []


@lru_cache(maxsize=4096)
def is_written_date(cell: str) -> bool:
    """Say whether the cell has the form of a date that cannot be taken for a number."""
    day = split_clock(cell)[0]
    return day != cell if is_bare(day) else bool(date_parts(day))


def read_formatted(day: str, date_format: str) -> datetime | None:
    """Read a date by a `strptime` pattern or one of `NAMED_FORMATS`; None if it does not fit."""
    try:
        if date_format in EPOCHS:
            return EPOCHS[date_format] + timedelta(seconds=round(bare_value(day) * 86400))
        if date_format == "decimal-year":  # The margin is for February rounded down to 1990.08.
            year, month = divmod(int(12 * bare_value(day) + 0.05), 12)
            return datetime(year, month + 1, 1)
        if date_format == "taiwan" and (found := _TAIWAN.fullmatch(day)):
            return datetime(int(found[1]) + 1911, int(found[2]), int(found[3] or 1))
        if day.isdecimal() and not date_format.startswith("%Y"):  # Spreadsheets drop a first zero.
            day = day.zfill(len(date.max.strftime(date_format)))
        stamp = datetime.strptime(day, date_format.replace("%q", "%m"))
        year = full_year(f"{stamp:%y}") if "%y" in date_format else stamp.year
        month = 3 * stamp.month - 2 if "%q" in date_format else stamp.month
        return stamp.replace(year, month, tzinfo=None)
    except (ValueError, OverflowError, re.error):
        return None


def bare_value(day: str) -> float:
    """Read a date that is a plain number, with either decimal mark."""
    return float(day.replace(",", "."))


def full_year(year: str) -> int:
    """Read a year of two digits as the latest such year up to next year, and Asian years."""
    if len(year) == 2:
        latest = date.today().year + 1
        return latest - (latest - int(year)) % 100
    if len(year) == 3:  # Taiwan counts years from 1912, and Thailand from 543 BC.
        return int(year) + 1911
    return int(year) - (543 if 2400 < int(year) < 2700 else 0)


def may_be_date(cell: str, date_format: str | None = None) -> bool:
    """Say whether the cell is a written date, a number in the range of some date, or as given."""
    if date_format and read_formatted(split_clock(cell, date_format)[0], date_format):
        return True
    if is_bare(cell):
        return abs(bare_value(cell)) >= 1600 or cell == "0" or (len(cell) == 6 and cell.isdecimal())
    return is_written_date(cell)


def resembles_date(cell: str) -> bool:
    """Say whether the cell was surely meant as a date, even if it is mistyped."""
    digits = count_digits(cell)
    return may_be_date(cell) or (digits >= 6 and 2 * digits > len(cell))
