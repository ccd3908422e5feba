"""Shares and areas under the ROC curve, with errors that allow for overlapping dates.

A draw of the bootstrap is a weight for each row of a table: how often the row's year was drawn.
Each statistic takes the weights of `year_weights`, and returns one value for the data followed by
one for each draw. Two such arrays can be subtracted, which gives a difference its own error.
"""

import numpy as np
import pandas as pd

from lppls_core.validation import whole_number


def year_weights(dates: pd.Series, block: int = 5, draws: int = 2000, seed: int = 0) -> np.ndarray:
    """Draw new histories from runs of whole years: the circular block bootstrap.

    Dates that are close share most of their future, so they must be drawn together. A block that
    runs past the last year goes on with the first.

    Parameters
    ----------
    dates
        The date of each row of a table.
    block
        The length of a run, in calendar years.
    draws, seed
        How many histories to draw, and the seed that draws them.

    Returns
    -------
    numpy.ndarray
        Of shape (1 + draws, dates): how often each history holds each date's year. The first row is
        all ones, and stands for the data themselves.

    Examples
    --------
    >>> dates = pd.Series(pd.date_range("2000", periods=10, freq="YS"))
    >>> year_weights(dates, block=2, draws=3).sum(axis=1)
    array([10., 10., 10., 10.])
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
    """The share of rows that have the event, in the data and then in each draw.

    Parameters
    ----------
    weights
        From `year_weights`.
    event
        True or 1 for each row that has it.
    among
        True for the rows to count, by default all.

    Examples
    --------
    >>> weights = np.array([[1, 1, 1, 1], [2, 0, 1, 1]])
    >>> share(weights, pd.Series([True, False, False, False]))
    array([0.25, 0.5 ])
    """
    chosen = np.ones(len(event)) if among is None else among.to_numpy(float)
    return _ratio(weights @ (event.to_numpy(float) * chosen), weights @ chosen)


def matched_share(
    weights: np.ndarray, event: pd.Series, flag: pd.Series, classes: pd.Series
) -> np.ndarray:
    """The event's share among unflagged rows that are otherwise like the flagged ones.

    It is the share in each class's unflagged rows, averaged with the class's number of flags as its
    weight. A class with no unflagged row offers no comparison, and is left out.

    Parameters
    ----------
    weights, event
        As for `share`.
    flag
        True for each flagged row.
    classes
        Each row's class, such as the size of its run-up.

    Examples
    --------
    The flag is in class b, so the rows of class a do not count.

    >>> event, flag = pd.Series([0, 0, 1, 1]), pd.Series([False, False, False, True])
    >>> matched_share(np.ones((1, 4)), event, flag, pd.Series(list("aabb")))
    array([1.])
    """
    member = pd.get_dummies(classes).to_numpy(float)  # (rows, classes)
    flagged = member * flag.to_numpy(float)[:, None]
    others = member - flagged
    rates = _ratio(weights @ (others * event.to_numpy(float)[:, None]), weights @ others)
    sizes = (weights @ flagged) * np.isfinite(rates)  # (1 + draws, classes)
    return _ratio(np.nansum(sizes * rates, axis=1), sizes.sum(axis=1))


def area(weights: np.ndarray, score: pd.Series, event: pd.Series) -> np.ndarray:
    """The area under the ROC curve: the chance that a row with the event outscores one without.

    A tie counts as a half, so a coin gets 0.5 and a perfect score gets 1.

    Parameters
    ----------
    weights, event
        As for `share`.
    score
        A number for each row, which should be higher where the event is likelier.

    Examples
    --------
    >>> area(np.ones((1, 4)), pd.Series([1, 2, 3, 4]), pd.Series([0, 1, 0, 1]))
    array([0.75])
    """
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
    """Compare several statistics with one of them, draw by draw.

    Parameters
    ----------
    statistics
        Under each name, the result of `share`, `matched_share` or `area` for the same weights.
    leader
        The name with which all are compared.

    Returns
    -------
    pandas.DataFrame
        Each one's ``value`` and the ``gap`` by which the leader exceeds it, with their standard
        errors: the standard deviations over the draws.
    """
    rows = {
        name: [*estimate(values), *estimate(statistics[leader] - values)]
        for name, values in statistics.items()
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["value", "error", "gap", "gap_error"])


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return top / np.where(bottom > 0, bottom, np.nan)
