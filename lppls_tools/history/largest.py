"""The great episodes of a history, which its answer names and its picture marks."""

import numpy as np
import pandas as pd

from lppls_core.prices.dates import label_text

# Each form of a name, and the length in days of the shortest history that it suits.
NAMES = {"%Y": 1500, "%b %Y": 150, "%Y-%m-%d": 5}


def largest(table: pd.DataFrame, direction: str, most: int) -> pd.DataFrame:
    """At most so many of the episodes that go this way, largest first.

    An episode's size is its move to the peak plus its move back, both in ln P. One whose rise
    overlaps that of a larger one is part of the same story, and is passed over.
    """
    episodes = table[table["direction"] == direction]
    sign = 1 if direction == "rise" else -1
    with np.errstate(divide="ignore"):  # an extreme fall rounds to −100%
        sizes = sign * (np.log1p(episodes["rise"]) - np.log1p(episodes["fall"]))
    chosen: list[int] = []
    for number in sizes.sort_values(ascending=False, kind="stable").index:
        episode = episodes.loc[number]
        larger = episodes.loc[chosen]
        if not ((larger["tau"] < episode["peak"]) & (episode["tau"] < larger["peak"])).any():
            chosen.append(number)
    return episodes.loc[chosen[:most]]


def with_names(episodes: pd.DataFrame, dates: pd.Index) -> pd.DataFrame:
    """Add a ``name``: each peak's year, or more of its date where that would say too little."""
    peaks = episodes["peak"]
    if isinstance(dates, pd.DatetimeIndex):
        days = (dates[-1] - dates[0]).days
        for form, least_days in NAMES.items():
            if days >= least_days and (names := peaks.dt.strftime(form)).is_unique:
                return episodes.assign(name=names)
    return episodes.assign(name=[label_text(peak) for peak in peaks])
