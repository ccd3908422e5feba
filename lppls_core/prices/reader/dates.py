"""Read a column of dates, in the one way that fits all of its cells."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from . import date_cells
from .date_cells import EPOCHS, date_parts, full_year, is_bare, is_year, month_number
from .errors import Undecided, listing
from .headers import Role

_STAMP = "datetime64[us]"
_YEAR_AND_MONTH = re.compile(r"\d{4}[.,](0[1-9]|1[0-2])")
_DAY = np.timedelta64(1, "D")
_DATES_TRIED = 500
_MEANINGS = {
    **{"%Y.%m": "months", "%Y.%q": "quarters", "%Y%q": "quarters", "taiwan": "Taiwan's years"},
    **{"decimal-year": "fractions of a year", "excel": "Excel's days", "stata": "Stata's days"},
}
_QUARTERS, _MONTHS = ({str(n + 1) for n in range(count)} for count in (4, 12))


def counts_periods(cells: Iterable[str]) -> bool:
    """Say whether the cells are all the quarters or months of a year, as in 1, Q1 or M01."""
    return {cell.lstrip("QqMm0") for cell in cells} in (_QUARTERS, _MONTHS)


def join_parts(parts: list[np.ndarray], last: Role, series: Iterable[np.ndarray]) -> np.ndarray:
    """Join the columns of a date. `last` is the role of the last; `series` has each one's rows."""
    if len(parts) == 2 and last != Role.MONTH:
        after_april = _MONTHS - _QUARTERS
        for rows in series:  # A table may hold both monthly and quarterly series.
            cells = parts[1][rows]
            # Two in three months are past the fourth, so one mistyped quarter does not mislead.
            late = sum(cell.lstrip("Mm0") in after_april for cell in cells)
            if last == Role.QUARTER or late < len(cells) / 4:
                parts[1][rows] = ["Q" + cell.lstrip("Qq0") for cell in cells]
    return reduce(lambda left, right: left + "-" + right, parts)


def parse_dates(
    cells: Sequence[str] | np.ndarray,
    clocks: Sequence[str] | np.ndarray = (),
    dayfirst: bool | None = None,
    date_format: str | None = None,
) -> tuple[np.ndarray, bool]:
    """Read dates, keeping the date and time as written whatever the zone.

    `clocks` are the times, if they have a column of their own. The results are the stamps, with
    NaT where a cell is not a date, and whether they are Unix times or marked as UTC.
    """
    places: dict[str, int] = {}  # Each distinct day is parsed once.
    codes, seconds, utc = np.empty(len(cells), dtype=int), np.empty(len(cells)), False
    for i, cell in enumerate(cells):
        day, seconds[i], in_utc = date_cells.split_clock(cell, date_format)
        codes[i] = places.setdefault(day, len(places))
        utc |= in_utc
    if any(clocks):
        seconds = np.where(seconds == 0, _clock_seconds(clocks), seconds)

    days = np.array(list(places), dtype=object)
    if any(re.fullmatch(r"\d{4}[.,]0[1-9]", day) for day in days):  # Then 1990.1 is October.
        days[:] = [re.sub(r"^\d{4}[.,]1$", r"\g<0>0", day) for day in days]
    if date_format:
        stamps = np.array([date_cells.read_formatted(day, date_format) for day in days], _STAMP)
        return stamps[codes] + _duration(seconds), utc
    bare = np.array([bool(is_bare(day)) for day in days], dtype=bool)
    stamps = np.full(len(days), "NaT", _STAMP)
    stamps[~bare] = _from_parts([date_parts(day) for day in days[~bare]], days[~bare], dayfirst)
    if bare.any():
        stamps[bare], unix = _from_numbers(days[bare], dayfirst, alone=np.isnat(stamps).all())
        utc |= unix
    _check_not_swapped(stamps[~np.isnat(stamps)])
    return stamps[codes] + _duration(seconds), utc


def _check_not_swapped(stamps: np.ndarray) -> None:
    """Refuse dates that are in order only once day and month are exchanged where they can be.

    A spreadsheet does this to 01/02/2015, but not to 13/02/2015, if it expects the other order.
    """
    dates = pd.DatetimeIndex(stamps)
    month, day = dates.month, dates.day
    exchanged = dates.year * 10_000 + np.where(day <= 12, day * 100 + month, month * 100 + day)
    if reversals(stamps) > 1 and day.max() > 12 and reversals(exchanged.to_numpy()) == 0:
        raise ValueError(
            "day and month seem to be exchanged in some of the dates, as a spreadsheet does; "
            "export the file again"
        )


def reversals(values: np.ndarray) -> int:
    """Count the steps against the direction in which most of the values run."""
    return int(min((values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()))


def _duration(seconds: np.ndarray) -> np.ndarray:
    return np.round(seconds * 1e6).astype("timedelta64[us]")


def _clock_seconds(clocks: Sequence[str] | np.ndarray) -> np.ndarray:
    """Read a column of times: 09:30, or 93000, 930 or 9 according to the longest."""
    distinct = set(clocks)
    width = max((len(clock) for clock in distinct if clock.isdecimal()), default=0)
    seconds = {"": 0.0}
    for clock in distinct - {""}:
        text = clock
        if clock.isdecimal() and width <= 6:
            digits = clock.zfill(width + width % 2).ljust(6, "0")
            text = f"{digits[:2]}:{digits[2:4]}:{digits[4:]}"
        seconds[clock] = (date_cells.read_clock(text) or (np.nan,))[0]
    return np.array([seconds[clock] for clock in clocks])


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
        raise _ask_format(days, ["%Y.%m", "%Y.%q", "decimal-year"])
    # As day numbers, the quarters 19701 to 19704 and then 19711 would skip six days in every ten.
    quarters = np.isin(values % 10, [1, 2, 3, 4]) & (values > 16_000) & (values < 22_000)
    if alone and quarters.mean() > 0.9:
        if len(values) <= 4 or len(np.unique(values[quarters] % 10)) < 4:
            raise _ask_format(days, ["%Y%q", *EPOCHS])
        parts = [date_parts(f"{value // 10:.0f}Q{value % 10:.0f}") for value in values]
        return _from_parts(parts, days, None), False
    if size < 80_000 and not padded:
        serials = np.where((values > (60 if alone else 10_000)) & (values < 80_000), values, np.nan)
        stamps = np.datetime64(EPOCHS["excel"]) + _duration(np.round(serials * 86400))
        if alone:
            _check_not_stata(pd.DatetimeIndex(stamps).dropna(), days)
        return stamps, False
    width = 8 if size >= 1_000_000 else 6
    texts = [text.zfill(width) for text in texts]
    share = np.mean([bool(is_year(text[:4])) and "01" <= text[4:6] <= "12" for text in texts])
    first = 4 if share > (0.5 if width == 8 else 0.99) else 2  # the digits of the first part
    cut = re.compile(rf"^(?=\d{{{width}}}$)(\d{{{first}}})(\d\d)")
    parts = [date_parts(cut.sub(r"\1-\2-", text)) for text in texts]
    return _from_parts(parts, days, dayfirst), False


def _check_not_stata(excel: pd.DatetimeIndex, days: np.ndarray) -> None:
    """Ask about day numbers that may as well count from 1960, unless the calendar rules it out."""
    stata = excel + (EPOCHS["stata"] - EPOCHS["excel"])
    if (excel.day == 1).all() or not excel.is_normalized or _spares_weekends(excel, stata):
        return
    if stata.max().year <= date.today().year + 1:
        raise _ask_format(days, list(EPOCHS))


def check_not_taiwanese(stamps: np.ndarray, days: np.ndarray, headers: str) -> None:
    """Ask about 98/01/05, which in Taiwan is in 2009, if the script or the weekdays point there."""
    example = days[np.isnat(stamps).argmin()]
    if not (short := re.match(r"([4-9]\d)(?:(\D+)\d\d?(\D+)\d\d?(\D?)|\d{4}$)", example)):
        return
    dates = pd.DatetimeIndex(stamps).dropna()
    by_weekdays = len(dates) > 9 and _spares_weekends(dates + pd.DateOffset(years=11), dates)
    if dates[0].year == 1900 + int(short[1]) and (
        by_weekdays or re.search("[盤價數證國]", headers)
    ):
        western = "%y{}%m{}%d{}".format(*short.groups("")[1:]).strip()
        raise _ask_format(days[~np.isnat(stamps)], ["taiwan", western])


def _ask_format(days: np.ndarray, formats: list[str]) -> Undecided:
    """Offer the formats that give the most plausible calendar, with their first dates."""
    texts, offers = [date_cells.split_clock(day)[0] for day in days[:_DATES_TRIED]], {}
    for form in formats:
        pattern = form.replace(".", ",") if "," in texts[0] else form
        dates = pd.DatetimeIndex([date_cells.read_formatted(text, pattern) for text in texts])
        if not dates.hasnans:
            meaning = _MEANINGS.get(form, "Western years")
            offers[f"{meaning} ({pattern!r} makes it {dates[0]:%Y-%m-%d})"] = _oddness(dates)
    best = [offer for offer, oddness in offers.items() if oddness == min(offers.values())]
    kinds = " or ".join(best) or "in a format of their own"
    return Undecided(f"dates such as {texts[0]!r} may be {kinds}", "date_format")


def _oddness(dates: pd.DatetimeIndex) -> tuple[Any, ...]:
    """List what speaks against a calendar, the gravest first."""
    steps = np.diff(dates.sort_values()) / _DAY if len(dates) > 1 else np.ones(1)
    usual = np.median(steps)
    uneven = np.mean((steps < 0.8 * usual) | (steps > 1.2 * usual + 3)) > 0.1  # 3 is for weekends
    # Every market opens from Monday to Wednesday.
    rests_midweek = usual == 1 and len(dates) > 9 and not {0, 1, 2} <= set(dates.day_of_week)
    inside_months = usual > 27 and not (dates.is_month_start | dates.is_month_end).all()
    return dates.has_duplicates, uneven, rests_midweek, inside_months


def _spares_weekends(dates: pd.DatetimeIndex, rival: pd.DatetimeIndex) -> bool:
    """Say whether daily dates make working weeks, and their rivals reach more into the weekend."""
    daily = len(dates) > 4 and np.median(np.abs(np.diff(dates))) == _DAY
    return bool(daily) and dates.day_of_week.max() < rival.day_of_week.max()


def _from_unix(values: np.ndarray) -> np.ndarray:
    """Read seconds, or thousandths, millionths or billionths of them, since 1970."""
    values = np.where((values != 0) & (np.abs(values) < 3600 * 12), np.nan, values)
    unit = 1000.0 ** np.digitize(np.abs(values), [5e9, 5e12, 5e15])
    # Vendors change unit within a file, but near 1970 a value's size does not show its unit.
    if np.nanmin(values / unit) < 20 * 365 * 86400:
        unit = unit[~np.isnan(values)].max()
    seconds = np.where(np.abs(values / unit) < 5e9, values / unit, np.nan)
    return np.datetime64("1970-01-01", "us") + _duration(seconds)


def _from_parts(parts: list[list[str]], days: np.ndarray, dayfirst: bool | None) -> np.ndarray:
    """Read dates in the one order of day, month and year that fits them all."""
    if any(len(part) == 3 and re.fullmatch(r"10\d", part[0]) for part in parts):
        # Beside Taiwan's year 100, the year 99 is Taiwan's too.
        parts = [[re.sub(r"^[4-9]\d$", r"0\g<0>", piece) for piece in part] for part in parts]
    readings = {
        order: np.array([_day(part, order) for part in parts], _STAMP)
        for order in ("dmy", "mdy", "ymd")
    }
    possible = ~np.isnat(list(readings.values())).all(axis=0)
    allowed = {None: ("dmy", "mdy", "ymd"), True: ("dmy",), False: ("mdy", "ymd")}[dayfirst]
    misfits = {order: days[possible & np.isnat(readings[order])] for order in allowed}
    left = {order: readings[order][possible] for order in allowed if not len(misfits[order])}
    if not left:
        examples = [misfits[order][0] for order in allowed[:2]]
        if dayfirst is None:
            raise ValueError(f"the dates mix day first and month first, as in {listing(examples)}")
        raise ValueError(f"the date {examples[0]!r} contradicts dayfirst={dayfirst}")

    if "ymd" in left and len(left) > 1:
        left = _weigh_year_first(left, settled=dayfirst is False)
    order, *others = [order for order in left if _is_monthly(left[order])] or left
    for other in others:
        if len(unclear := np.flatnonzero(left[order] != left[other])):
            lead = "year, day or month" if "ymd" in left else "day or month"
            meant = " or ".join(f"{pd.Timestamp(left[o][unclear[0]]):%d %B %Y}" for o in left)
            cause = f"dates such as {days[possible][unclear[0]]!r} may have the {lead} first"
            raise Undecided(f"{cause} ({meant})", "dayfirst", "date_format")
    _check_short_years([part for part in parts if part], left[order])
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


def _weigh_year_first(readings: dict[str, np.ndarray], settled: bool) -> dict[str, np.ndarray]:
    """Decide if 15/05/01 starts or ends with its year: a day read as a year makes dates leap."""
    travel = {order: np.abs(np.diff(stamps)).sum() / _DAY for order, stamps in readings.items()}
    year_last = {order: stamps for order, stamps in readings.items() if order != "ymd"}
    best = min(travel[order] for order in year_last)
    # Within one month, the reading could as well be an annual series.
    several_months = len(np.unique(readings["ymd"].astype("datetime64[M]"))) > 1
    if travel["ymd"] * 1.5 < best:
        return {"ymd": readings["ymd"]} if several_months or settled else readings
    return year_last if best * 1.5 < travel["ymd"] or settled else readings


def _is_monthly(stamps: np.ndarray) -> bool:
    """Say whether over a year of dates step evenly by months, which no wrong order does."""
    steps = np.diff(np.sort(stamps.astype("datetime64[M]"))).astype(int)
    return len(steps) >= 12 and 1 <= steps.min() == steps.max() <= 6


def _check_short_years(parts: list[list[str]], stamps: np.ndarray) -> None:
    """Refuse two-digit years that are not years, or that fall on both sides of the century."""
    if len(stamps) < 2 or any(len(piece) > 2 and piece.isdecimal() for p in parts for piece in p):
        return
    steps = np.diff(np.sort(stamps)) / _DAY
    if all(len(part) == 2 for part in parts) and np.median(steps) > 300:
        raise ValueError(f"dates such as {' '.join(parts[0])!r} seem to have no year")
    if steps.max() > 50 * 365:
        raise ValueError("the century of the two-digit years is unclear; save four-digit years")


def trading_days(stamps: np.ndarray, utc: bool) -> tuple[np.ndarray, bool]:
    """Drop the time of day from sorted dates with one row a day.

    Midnight east of Greenwich is the evening before in UTC, in London for the summer only. Evening
    stamps are moved to the next day if that takes them off Sundays and makes weeks of Monday to
    Friday; the second result says whether they were.
    """
    days = stamps.astype("datetime64[D]")
    if (days[1:] == days[:-1]).any():
        return stamps, False
    if not utc:
        return days.astype(_STAMP), False
    # Auckland's midnight is 11:00 or 12:00, so only that exact time tells it from a Gulf close.
    local = pd.DatetimeIndex(stamps, tz="UTC").tz_convert("Pacific/Auckland")
    later = days + ((stamps - days >= np.timedelta64(13, "h")) | local.is_normalized) * _DAY
    before, after = (set(pd.DatetimeIndex(dates).day_of_week) for dates in (days, later))
    moved = 6 in before and after == set(range(5)) and len(np.unique(later)) == len(days)
    return (later if moved else days).astype(_STAMP), moved
