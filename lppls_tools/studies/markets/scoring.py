"""Turn the tables' readings into each method's scores and flags, and judge the test's promises."""

import numpy as np
import pandas as pd

from ...evidence.levels import SIGNIFICANT, STRONG
from . import bootstrap

TEST = "The test"
RUN_UP = "Size of the run-up"


def flagged(table: pd.DataFrame) -> pd.Series:
    """For each row of a table of data/markets/, whether the test gives p ≤ 0.05 for a rise.

    Examples
    --------
    >>> flagged(pd.DataFrame({"p_value": [0.01, 0.01, 0.2], "direction": [1, -1, 1]})).tolist()
    [True, False, False]
    """
    return (table["p_value"] <= SIGNIFICANT) & (table["direction"] > 0)


def scores(table: pd.DataFrame) -> pd.DataFrame:
    """Put every method's reading on a scale on which higher is more like a rising bubble.

    The test of Phillips, Shi and Yu (PSY) also fires on falls, so it gets the lowest score wherever
    the price is no higher than a year before.

    Parameters
    ----------
    table
        A table of data/markets/.

    Returns
    -------
    pandas.DataFrame
        The same rows, with a column for each method that was measured on them.
    """
    rising = table["higher"] == 1
    found = {
        TEST: -table["direction"] * np.log(table["p_value"]),
        "PSY p-value": (-table["psy_p_value"]).where(rising, -np.inf),
        "PSY statistic": table["psy_statistic"].where(rising, -np.inf),
        "PSY on monthly closes": table["psy_monthly"].where(rising, -np.inf),
    }
    if "confidence" in table and table["confidence"].notna().all():
        found["Confidence indicator"] = table["confidence"]
    if "tc_days" in table:
        found["Nearness of tc"] = -table["tc_days"].abs()
        found["Nearness of tc, paper's rule"] = -table["paper_tc_days"].abs()
    if "run_up_rank" in table:
        found[RUN_UP] = table["run_up_rank"]
    return pd.DataFrame(found)


def flags_at_level(table: pd.DataFrame) -> pd.DataFrame:
    """The flags of the methods that have a 5% level of their own."""
    rising = table["higher"] == 1
    return pd.DataFrame(
        {
            TEST: flagged(table),
            "PSY at 5%, wild bootstrap": rising & (table["psy_p_value"] <= SIGNIFICANT),
            "PSY at 5%, random walks": rising & (table["psy_statistic"] > table["psy_critical"]),
        }
    )


def flags(table: pd.DataFrame, dates: pd.DataFrame) -> pd.DataFrame:
    """Which rows each method flags, in a fair contest.

    A method that flagged more dates would find more booms. So beside the methods that have a 5%
    level of their own, each of the `scores` gets the threshold at which it flags as many dates as
    the test.

    Parameters
    ----------
    table
        The rows to flag, such as the peaks of booms.
    dates
        All the dates that were tested in the same markets, which set the thresholds.

    Returns
    -------
    pandas.DataFrame
        The rows of ``table``, with a column of True and False for each method.
    """
    found = flags_at_level(table)
    count = flagged(dates).sum()
    own = scores(table).drop(columns=TEST)
    for method, reference in scores(dates).filter(own.columns).items():
        # Ties at the threshold are flagged, but never the lowest score, which means no signal.
        threshold = reference[reference > reference.min()].nlargest(count).min()
        found[method] = own[method] >= threshold
    return found


def quoted(table: pd.DataFrame, block: int = 5, draws: int = 2000, seed: int = 0) -> pd.DataFrame:
    """How long flags last, and how often the range for tc holds the next peak.

    The answers of `diagnose` quote these shares.

    Parameters
    ----------
    table
        The daily flags of data/markets/flags.csv.
    block, draws, seed
        The block bootstrap behind the errors, as in `bootstrap.year_weights`.

    Returns
    -------
    pandas.DataFrame
        For each ``measure``, the ``cases`` in which it could be judged, the ``count`` and the
        ``share`` of those in which it held, and that share's standard ``error``.
    """
    rise = table["direction"] > 0
    weak = table["p_value"] > STRONG
    retested = table["gone"].notna()
    gone = table["gone"] == 1
    judged = table["range_first"].notna() & table["peak_days"].notna()
    width = (table["range_last"] - table["range_first"])[judged].median()
    peak = table["peak_days"]
    measures = {
        "weak flag gone": (gone, retested & rise & weak),
        "strong flag gone": (gone, retested & rise & ~weak),
        "weak flag gone, falls included": (gone, retested & weak),
        "strong flag gone, falls included": (gone, retested & ~weak),
        "flag has a tc_range": (table["range_first"].notna(), rise),
        "tc_range holds the peak": (
            peak.between(table["range_first"], table["range_last"]),
            judged,
        ),
        "peak before tc_range": (peak < table["range_first"], judged),
        "peak after tc_range": (peak > table["range_last"], judged),
        "fixed range holds the peak": (peak <= width, judged),
    }
    weights = bootstrap.year_weights(table["t2"], block, draws, seed)
    rows = []
    for name, (event, among) in measures.items():
        value, error = bootstrap.estimate(bootstrap.share(weights, event, among))
        rows.append((name, among.sum(), (event & among).sum(), value, error))
    return pd.DataFrame(rows, columns=["measure", "cases", "count", "share", "error"])
