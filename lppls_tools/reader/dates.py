"""Read a column of dates, in the one way that fits all of its cells."""

import re
from datetime import date, timedelta, timezone

import numpy as np
import pandas as pd

from . import calendars, date_cells
from .calendars import STAMP
from .date_cells import EPOCHS, date_parts, full_year, is_bare, is_year, month_number
from .errors import Undecided, listing
from .numbers import Texts

_ORDERS = ("dmy", "mdy", "ymd")
_PARTS_OF_YEARS = {"%Y.%m": "months", "%Y.%q": "quarters", "decimal-year": "fractions of a year"}
_YEAR_AND_MONTH = re.compile(r"\d{4}[.,](0[1-9]|1[0-2])")


def parse_dates(
    cells: Texts, clocks: Texts = (), dayfirst: bool | None = None, date_format: str | None = None
) -> pd.DatetimeIndex:
    """Read dates, keeping the date and time as written whatever the zone.

    `clocks` are the times, if they have a column of their own. A cell that is no date gives NaT.
    The zone is UTC for Unix times, and else the most westerly that a cell names: winter time.
    """
    places: dict[str, int] = {}  # Each distinct day is parsed once.
    codes = np.empty(len(cells), dtype=int)
    seconds = np.empty(len(cells))
    offsets = set()
    for i, cell in enumerate(cells):
        day, seconds[i], offset = date_cells.split_clock(cell, date_format)
        codes[i] = places.setdefault(day, len(places))
        offsets.add(offset)
    if any(clocks):
        seconds = np.where(seconds == 0, _clock_seconds(clocks), seconds)

    days = np.array(list(places), dtype=object)
    if any(re.fullmatch(r"\d{4}[.,]0[1-9]", day) for day in days):  # Then 1990.1 is October.
        days[:] = [re.sub(r"^\d{4}[.,]1$", r"\g<0>0", day) for day in days]
    if date_format:
        stamps = np.array([date_cells.read_formatted(day, date_format) for day in days], STAMP)
    else:
        bare = np.array([is_bare(day) and day not in date_cells.NOTE_MARKS for day in days], bool)
        stamps = np.full(len(days), "NaT", STAMP)
        stamps[~bare] = _from_parts([date_parts(day) for day in days[~bare]], days[~bare], dayfirst)
        if bare.any():
            stamps[bare], unix = _from_numbers(days[bare], dayfirst, bool(np.isnat(stamps).all()))
            offsets = {0} if unix else offsets
        calendars.check_not_swapped(stamps[~np.isnat(stamps)])
    west = min((offset for offset in offsets if offset is not None), default=None)
    zone = None if west is None else timezone(timedelta(minutes=west))
    return pd.DatetimeIndex(stamps[codes] + _duration(seconds), tz=zone)


def _duration(seconds: np.ndarray) -> np.ndarray:
    return np.round(seconds * 1e6).astype("timedelta64[us]")


def _clock_seconds(clocks: Texts) -> np.ndarray:
    """Read a column of times: 09:30, or 93000, 930 or 9 according to the longest."""
    codes, distinct = pd.factorize(np.asarray(clocks, object))
    width = max((len(clock) for clock in distinct if clock.isdecimal()), default=0)

    def seconds(clock: str) -> float:
        if clock.isdecimal() and width <= 6:
            clock = ":".join(re.findall("..", clock.zfill(width + width % 2).ljust(6, "0")))
        return (date_cells.read_clock(clock) or (np.nan,))[0] if clock else 0.0

    return np.array(list(map(seconds, distinct)))[codes]


def _from_numbers(days: np.ndarray, dayfirst: bool | None, alone: bool) -> tuple[np.ndarray, bool]:
    """Read plain numbers; the median tells their kind. Also say whether they are Unix times."""
    values = np.array([date_cells.bare_value(day) for day in days])
    size = np.sort(np.abs(values))[len(values) // 2]
    if size >= 32_000_000:
        return _from_unix(values), True

    texts = [day.removesuffix(".0") for day in days]
    padded = any(len(text) == 6 for text in texts)  # 050104 loses its zero in a spreadsheet.
    if alone and 1600 <= size < 2200:
        if all(map(is_year, texts)) or all(map(_YEAR_AND_MONTH.fullmatch, texts)):
            return _from_parts([[text[:4], text[5:] or "1"] for text in texts], days, None), False
        raise calendars.ask_format(days, _PARTS_OF_YEARS)
    # As day numbers, the quarters 19701 to 19704 and then 19711 would skip six days in every ten.
    quarters = np.isin(values % 10, [1, 2, 3, 4]) & (values > 16_000) & (values < 22_000)
    if alone and quarters.mean() > 0.9:
        if len(values) <= 4 or len(np.unique(values[quarters] % 10)) < 4:
            raise calendars.ask_format(days, {"%Y%q": "quarters"} | calendars.DAY_NUMBERS)
        parts = [date_parts(f"{value // 10:.0f}Q{value % 10:.0f}") for value in values]
        return _from_parts(parts, days, None), False
    if size < 80_000 and not padded:
        serials = np.where((values > (60 if alone else 10_000)) & (values < 80_000), values, np.nan)
        stamps = np.datetime64(EPOCHS["excel"]) + _duration(np.round(serials * 86400))
        if alone:
            calendars.check_not_stata(pd.DatetimeIndex(stamps).dropna(), days)
        return stamps, False
    width = 8 if size >= 1_000_000 else 6
    texts = [text.zfill(width) for text in texts]
    share = np.mean([bool(is_year(text[:4])) and "01" <= text[4:6] <= "12" for text in texts])
    first = 4 if share > (0.5 if width == 8 else 0.99) else 2  # the digits of the first part
    cut = re.compile(rf"^(?=\d{{{width}}}$)(\d{{{first}}})(\d\d)")
    parts = [date_parts(cut.sub(r"\1-\2-", text)) for text in texts]
    return _from_parts(parts, days, dayfirst), False


def _from_unix(values: np.ndarray) -> np.ndarray:
    """Read seconds, or thousandths, millionths or billionths of them, since 1970."""
    values = np.where((values != 0) & (np.abs(values) < 3600 * 12), np.nan, values)
    unit = 1000.0 ** np.digitize(np.abs(values), [5e9, 5e12, 5e15])
    # Vendors change unit within a file, but near 1970 a value's size does not show its unit.
    if np.nanmin(values / unit) < 20 * 365 * 86400:
        unit[:] = unit[~np.isnan(values)].max()
    seconds = np.where(np.abs(values / unit) < 5e9, values / unit, np.nan)
    return np.datetime64("1970-01-01", "us") + _duration(seconds)


def _from_parts(parts: list[list[str]], days: np.ndarray, dayfirst: bool | None) -> np.ndarray:
    """Read dates in the one order of day, month and year that fits them all."""
    if any(len(part) == 3 and re.fullmatch(r"10\d", part[0]) for part in parts):
        # Beside Taiwan's year 100, the year 99 is Taiwan's too.
        parts = [[re.sub(r"^[4-9]\d$", r"0\g<0>", piece) for piece in part] for part in parts]
    readings = {order: np.array([_day(part, order) for part in parts], STAMP) for order in _ORDERS}
    possible = ~np.isnat(list(readings.values())).all(axis=0)
    allowed = {None: _ORDERS, True: ("dmy",), False: ("mdy", "ymd")}[dayfirst]
    misfits = {order: days[possible & np.isnat(readings[order])] for order in allowed}
    left = {order: readings[order][possible] for order in allowed if not len(misfits[order])}
    if not left:
        examples = [misfits[order][0] for order in allowed[:2]]
        if dayfirst is None:
            raise ValueError(f"the dates mix day first and month first, as in {listing(examples)}")
        raise ValueError(f"the date {examples[0]!r} contradicts dayfirst={dayfirst}")

    if "ymd" in left and len(left) > 1:
        left = calendars.weigh_year_first(left, settled=dayfirst is False)
    order, *others = [order for order in left if calendars.is_monthly(left[order])] or left
    for other in others:
        if len(unclear := np.flatnonzero(left[order] != left[other])):
            lead = "year, day or month" if "ymd" in left else "day or month"
            meant = " or ".join(f"{pd.Timestamp(left[o][unclear[0]]):%d %B %Y}" for o in left)
            cause = f"dates such as {days[possible][unclear[0]]!r} may have the {lead} first"
            raise Undecided(f"{cause} ({meant})", "dayfirst", "date_format")
    calendars.check_short_years([part for part in parts if part], left[order])
    return readings[order]


def _day(parts: list[str], order: str) -> date | None:
    """Make a date of its parts, in the given order unless their form shows their own."""
    name = next(filter(str.isalpha, parts), "")
    numbers = [part for part in parts if part != name]
    if len(parts) == 2:
        year, month, day = max(numbers, key=len), min(numbers, key=len), "1"
    elif name:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    elif parts and (len(parts[0]) > 2 or (order == "ymd" and len(parts[0]) == len(parts[2]))):
        year, month, day = parts
    elif parts and order != "ymd":
        day, month, year = (parts[order.index(field)] for field in "dmy")
    else:
        return None
    try:
        return date(full_year(year), month_number(name) if name else int(month), int(day))
    except ValueError:
        return None
