"""Give daily prices the exchange's own date, though they are stamped in another time zone.

Vendors stamp a day's prices at the exchange's midnight. In any zone farther west, UTC included,
that is still the day before, so a scan up to t2 would see the next day's price.
"""

import pandas as pd

from .dates import DAY

WORKING_WEEK = {0, 1, 2, 3, 4}
SUNDAY = 6


def _days_in_the_east(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The day that each time would begin, if it were a midnight."""
    utc = times.tz_convert(None)
    # Auckland's midnight is 11:00 or 12:00, so only that exact time tells it from a Gulf close.
    is_evening = (utc.hour >= 13) | times.tz_convert("Pacific/Auckland").is_normalized
    return utc.normalize() + is_evening.astype(int) * DAY


def exchange_days(times: pd.DatetimeIndex) -> pd.DatetimeIndex | None:
    """The next days, if that takes these zoned times off Sundays and makes whole working weeks."""
    local = times.tz_localize(None)
    if SUNDAY not in local.day_of_week or not local.normalize().is_unique:
        return None
    # The markets that do trade from Sunday to Thursday lie two hours or more east of Greenwich.
    is_eastern = (local - times.tz_convert(None)).min() >= pd.Timedelta(hours=2)
    if is_eastern and local.hour.max() < 18:
        return None
    days = _days_in_the_east(times)
    return days if set(days.day_of_week) == WORKING_WEEK and days.is_unique else None


def doubt_of_zone(times: pd.DatetimeIndex) -> str | None:
    """A warning if these zoned times may be eastern midnights, and weekdays do not rule it out."""
    local = times.tz_localize(None)
    days = local.normalize()
    on_the_half_hour = (local == local.floor("30min")).all()
    if not (on_the_half_hour and days.is_unique) or set(days.day_of_week) == WORKING_WEEK:
        return None
    at_the_close = (local - days).nunique() == 1 and local.hour.max() < 18
    if (at_the_close and str(times.tz) != "UTC") or (_days_in_the_east(times) <= days).any():
        return None
    return (
        f"times such as {local[0]:%H:%M} {times.tz} were dated by their day in {times.tz}. If they "
        "mark midnight farther east, each price is dated a day early: convert them to the "
        "exchange's time zone."
    )
