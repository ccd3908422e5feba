"""Judge the confidence indicator: by the falls that followed it, and against published curves."""

from collections.abc import Iterable

import numpy as np
import pandas as pd


def worst_change(prices: pd.Series, horizon: int) -> pd.Series:
    """The lowest price in the next ``horizon`` rows over today's, less 1. NaN near the end."""
    return prices.rolling(horizon).min().shift(-horizon) / prices - 1


def count(
    prices: pd.Series, table: pd.DataFrame, levels: Iterable[float], horizon: int, fall: float
) -> pd.DataFrame:
    """How often a large fall followed the confidence indicator's signals, beside the base rate.

    Neighbouring dates share their future, so signals less than a horizon apart are also counted
    as one episode, which is judged at its first signal.

    Parameters
    ----------
    prices
        The closes that were monitored. Dates with less than a horizon after them are left out.
    table
        The result of `monitor`, of which only ``confidence_pos`` is used.
    levels
        A date has a signal if its confidence is at least the level.
    horizon
        How far to look ahead, in observations.
    fall
        How far below the date's own price a large fall goes, as a share of it.

    Returns
    -------
    pandas.DataFrame
        A row for all dates, and one for each level.

    Examples
    --------
    The one signal comes before a fall, as do half of the four dates that can be judged.

    >>> prices = pd.Series([100, 100, 100, 100, 80, 80])
    >>> table = pd.DataFrame({"confidence_pos": [0, 0, 0.2, 0, 0, 0]})
    >>> count(prices, table, [0.1], horizon=2, fall=0.15)["share before a fall"].tolist()
    [0.5, 1.0]
    """
    dates = table.assign(worst=worst_change(prices, horizon)).dropna(
        subset=["worst", "confidence_pos"]
    )
    fell = dates["worst"] <= -fall
    rows = prices.index.get_indexer(dates.index)
    counts = {"any date (base rate)": {"dates": len(fell), "share before a fall": fell.mean()}}
    for level in levels:
        signal = (dates["confidence_pos"] >= level).to_numpy()
        opens_episode = np.diff(rows[signal], prepend=-horizon) >= horizon
        firsts = fell[signal][opens_episode]
        counts[f"confidence ≥ {level:g}"] = {
            "dates": signal.sum(),
            "share before a fall": fell[signal].mean(),
            "episodes": len(firsts),
            "episodes before a fall": firsts.sum(),
        }
    whole = dict.fromkeys(["dates", "episodes", "episodes before a fall"], "Int64")
    return pd.DataFrame.from_dict(counts, orient="index").astype(whole).rename_axis("signal")


def agreement(ours: pd.Series, theirs: pd.Series) -> dict[str, object]:
    """How two curves of the indicator agree on the days that both have. Above 0 is a signal.

    ``by_chance`` is how many days two unrelated curves with as many signals would share.
    """
    ours, theirs = ours.dropna().align(theirs.dropna(), join="inner")
    if ours.empty:
        raise ValueError("the two curves have no day in common")
    our_days = (ours > 0).sum()
    their_days = (theirs > 0).sum()
    return {
        "days": len(ours),
        "correlation": ours.corr(theirs) if ours.std() and theirs.std() else np.nan,
        "their_signals": their_days,
        "our_signals": our_days,
        "shared": ((ours > 0) & (theirs > 0)).sum(),
        "by_chance": our_days * their_days / len(ours),
        "their_peak": theirs.idxmax() if their_days else pd.NaT,
        "our_peak": ours.idxmax() if our_days else pd.NaT,
    }
