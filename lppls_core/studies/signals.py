"""How often a signal of the confidence indicator was followed by a large fall."""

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
    fell, rows = dates["worst"] <= -fall, prices.index.get_indexer(dates.index)
    counts = {"any date (base rate)": {"dates": len(fell), "share before a fall": fell.mean()}}
    for level in levels:
        signal = (dates["confidence_pos"] >= level).to_numpy()
        firsts = fell[signal][np.diff(rows[signal], prepend=-horizon) >= horizon]
        counts[f"confidence ≥ {level:g}"] = {
            "dates": signal.sum(),
            "share before a fall": fell[signal].mean(),
            "episodes": len(firsts),
            "episodes before a fall": firsts.sum(),
        }
    whole = dict.fromkeys(["dates", "episodes", "episodes before a fall"], "Int64")
    return pd.DataFrame.from_dict(counts, orient="index").astype(whole).rename_axis("signal")
