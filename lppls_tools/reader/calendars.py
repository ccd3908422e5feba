"""Judge dates by the calendar that they make, and ask where another reading is as plausible."""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.prices.zones import doubt_of_zone, exchange_days

from .date_cells import EPOCHS, read_formatted, split_clock
from .errors import Undecided

STAMP = "datetime64[us]"
_DAY = np.timedelta64(1, "D")
_DATES_TRIED = 500
DAY_NUMBERS = {"excel": "Excel's days", "stata": "Stata's days"}


def reversals(values: np.ndarray) -> int:
    """Count the steps against the direction in which most of the values run."""
    return int(min((values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()))


def check_not_swapped(stamps: np.ndarray) -> None:
    """Refuse dates that are in order only once day and month are exchanged where they can be.

    A spreadsheet does this to 01/02/2015, but not to 13/02/2015, if it expects the other order.
    """
    if reversals(stamps) <= 1:
        return
    dates = pd.DatetimeIndex(stamps)
    month, day = dates.month, dates.day
    exchanged = dates.year * 10_000 + np.where(day <= 12, day * 100 + month, month * 100 + day)
    if day.max() > 12 and reversals(exchanged.to_numpy()) == 0:
        raise ValueError(
            "day and month seem to be exchanged in some of the dates, as a spreadsheet does; "
            "export the file again"
        )


def check_short_years(parts: list[list[str]], stamps: np.ndarray) -> None:
    """Refuse two-digit years that are not years, or that fall on both sides of the century."""
    if len(stamps) < 2 or any(len(piece) > 2 and piece.isdecimal() for p in parts for piece in p):
        return
    steps = np.diff(np.sort(stamps)) / _DAY
    if all(len(part) == 2 for part in parts) and np.median(steps) > 300:
        raise ValueError(f"dates such as {' '.join(parts[0])!r} seem to have no year")
    if steps.max() > 50 * 365:
        raise ValueError("the century of the two-digit years is unclear; save four-digit years")


def check_not_stata(excel: pd.DatetimeIndex, days: np.ndarray) -> None:
    """Ask about day numbers that may as well count from 1960, unless the calendar rules it out."""
    stata = excel + (EPOCHS["stata"] - EPOCHS["excel"])
    surely = (excel.day == 1).all() or not excel.is_normalized or _spares_weekends(excel, stata)
    if not surely and stata.max().year <= date.today().year + 1:
        raise ask_format(days, DAY_NUMBERS)


def check_not_taiwanese(stamps: np.ndarray, days: np.ndarray, headers: str) -> None:
    """Ask about 98/01/05, which in Taiwan is in 2009, if the script or the weekdays point there."""
    dated = days[~np.isnat(stamps)]
    if not (short := re.match(r"([4-9]\d)(?:(\D+)\d\d?(\D+)\d\d?(\D?)|\d{4}$)", dated[0])):
        return
    dates = pd.DatetimeIndex(stamps).dropna()
    by_weekdays = len(dates) > 9 and _spares_weekends(dates + pd.DateOffset(years=11), dates)
    by_script = re.search("[盤價數證國]", headers)
    if dates[0].year == 1900 + int(short[1]) and (by_weekdays or by_script):
        western = "%y{}%m{}%d{}".format(*short.groups("")[1:]).strip()
        raise ask_format(dated, {"taiwan": "Taiwan's years", western: "Western years"})


def ask_format(days: np.ndarray, meanings: dict[str, str]) -> Undecided:
    """Offer the formats among the `meanings` that give the most plausible calendar."""
    texts = [split_clock(day)[0] for day in days[:_DATES_TRIED]]
    offers = {}
    for form, meaning in meanings.items():
        pattern = form.replace(".", ",") if "," in texts[0] else form
        dates = pd.DatetimeIndex([read_formatted(text, pattern) for text in texts])
        if not dates.hasnans:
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


def is_monthly(stamps: np.ndarray) -> bool:
    """Say whether over a year of dates step evenly by months, which no wrong order does."""
    steps = np.diff(np.sort(stamps.astype("datetime64[M]"))).astype(int)
    return len(steps) >= 12 and 1 <= steps.min() == steps.max() <= 6


def weigh_year_first(readings: dict[str, np.ndarray], settled: bool) -> dict[str, np.ndarray]:
    """Decide if 15/05/01 starts or ends with its year: a day read as a year makes dates leap."""
    travel = {order: np.abs(np.diff(stamps)).sum() / _DAY for order, stamps in readings.items()}
    year_last = {order: stamps for order, stamps in readings.items() if order != "ymd"}
    best = min(travel[order] for order in year_last)
    # Within one month, the reading could as well be an annual series.
    several_months = len(np.unique(readings["ymd"].astype("datetime64[M]"))) > 1
    if travel["ymd"] * 1.5 < best:
        return {"ymd": readings["ymd"]} if several_months or settled else readings
    return year_last if best * 1.5 < travel["ymd"] or settled else readings


def trading_days(times: pd.DatetimeIndex) -> tuple[pd.DatetimeIndex, bool, str | None]:
    """Drop the time of day and the zone from sorted times with one row a day.

    Also say whether `exchange_days` moved them to the next day, and give any doubt of their zone.
    """
    local = times.tz_localize(None).to_numpy()
    days = pd.DatetimeIndex(local.astype("datetime64[D]").astype(local.dtype), name="date")
    if not days.is_unique:
        return pd.DatetimeIndex(times, name="date"), False, None
    if times.tz is None or (days == local).all():
        return days, False, None
    if (later := exchange_days(times)) is not None:
        return later.rename("date"), True, None
    return days, False, doubt_of_zone(times)
