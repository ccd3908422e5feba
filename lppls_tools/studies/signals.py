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
    """For all dates, then for those with ``confidence_pos`` at each level: the share before a fall.

    Neighbouring dates share their future, so signals less than a horizon apart are also counted
    as one episode, which is judged at its first signal.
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
