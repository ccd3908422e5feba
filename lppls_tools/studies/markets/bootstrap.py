"""Shares and areas under the ROC curve, with errors that allow for overlapping dates.

A draw of the bootstrap is a weight for each row of a table: how often the row's year was drawn.
Each statistic takes the weights of `year_weights`, and returns one value for the data followed by
one for each draw. Two such arrays can be subtracted, which gives a difference its own error.
"""

import numpy as np
import pandas as pd

from lppls_core.validation import whole_number


def year_weights(dates: pd.Series, block: int = 5, draws: int = 2000, seed: int = 0) -> np.ndarray:
    """The circular block bootstrap over calendar years, of shape (1 + draws, dates).

    The first row is all ones, and stands for the data themselves.
    """
    block = whole_number("block", block, 1)
    draws = whole_number("draws", draws, 2)
    year = (dates.dt.year - dates.dt.year.min()).to_numpy()
    span = year.max() + 1
    if block >= span:
        raise ValueError(f"a block of {block} years is too long for dates that span {span}")
    starts = np.random.default_rng(seed).integers(span, size=(draws, span // block + 1, 1))
    drawn = (starts + np.arange(block)).reshape(draws, -1)[:, :span] % span
    counts = [np.bincount(years, minlength=span) for years in drawn]
    return np.vstack([np.ones(span), *counts])[:, year]


def share(weights: np.ndarray, event: pd.Series, among: pd.Series | None = None) -> np.ndarray:
    """The share of all rows, or of those ``among``, that have the event."""
    chosen = np.ones(len(event)) if among is None else among.to_numpy(float)
    return _ratio(weights @ (event.to_numpy(float) * chosen), weights @ chosen)


def matched_share(
    weights: np.ndarray, event: pd.Series, flag: pd.Series, classes: pd.Series
) -> np.ndarray:
    """The event's share among unflagged rows, with their classes weighted as the flags' are.

    A class with no unflagged row offers no comparison, and is left out.
    """
    member = pd.get_dummies(classes).to_numpy(float)  # (rows, classes)
    flagged = member * flag.to_numpy(float)[:, None]
    others = member - flagged
    rates = _ratio(weights @ (others * event.to_numpy(float)[:, None]), weights @ others)
    sizes = (weights @ flagged) * np.isfinite(rates)  # (1 + draws, classes)
    return _ratio(np.nansum(sizes * rates, axis=1), sizes.sum(axis=1))


def area(weights: np.ndarray, score: pd.Series, event: pd.Series) -> np.ndarray:
    """The chance that a row with the event outscores one without it. A tie counts as a half."""
    happened = event.to_numpy(bool)
    with_event = score.to_numpy()[happened, None]
    without = score.to_numpy()[~happened]
    wins = (with_event > without) + (with_event == without) / 2
    first, second = weights[:, happened], weights[:, ~happened]
    return _ratio((first @ wins * second).sum(axis=1), first.sum(axis=1) * second.sum(axis=1))


def estimate(values: np.ndarray) -> pd.Series:
    """A statistic's ``value`` in the data, and its standard ``error`` over the draws."""
    return pd.Series({"value": values[0], "error": pd.Series(values[1:]).std()})


def beside(statistics: dict[str, np.ndarray], leader: str) -> pd.DataFrame:
    """A row for each statistic's `estimate`, and for the ``gap`` by which the leader exceeds it."""
    rows = {
        name: [*estimate(values), *estimate(statistics[leader] - values)]
        for name, values in statistics.items()
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["value", "error", "gap", "gap_error"])


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom > 0, bottom, np.nan)
