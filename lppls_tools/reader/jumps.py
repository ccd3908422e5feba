"""Spot the jumps that a split or a rebasing leaves in a price series."""

import numpy as np
import pandas as pd

_NEIGHBOURS = 20
_MOST_EXAMINED = 200


def describe_jumps(closes: pd.Series) -> str | None:
    """Word a warning about jumps that look like a split or a rebasing; None if there are none.

    A jump counts if it is a factor of 1.8 or more, or close to three for two, and is also far
    larger than the moves around it.
    """
    prices = closes.to_numpy()
    moves = np.abs(np.diff(np.log(prices)))
    gaps = np.diff(closes.index.values) / np.timedelta64(1, "D")
    large = np.flatnonzero((moves >= np.log(1.8)) | (np.abs(moves - np.log(1.5)) < 0.025))
    largest = large[np.argsort(-moves[large], kind="stable")[:_MOST_EXAMINED]]
    jumps = sorted(i for i in largest if _stands_out(moves, gaps, i))
    if not jumps:
        return None
    shown = "; ".join(
        f"from {prices[i]:g} to {prices[i + 1]:g} on {closes.index[i + 1]:%Y-%m-%d}"
        for i in jumps[:3]
    )
    more = " and on later dates" if len(jumps) > 3 else ""
    return (
        f"the price jumps {shown}{more}. This may be a split or a rebasing rather than a market "
        "move; if so, use adjusted prices."
    )


def _stands_out(moves: np.ndarray, gaps: np.ndarray, i: int) -> bool:
    around = np.r_[max(i - _NEIGHBOURS, 0) : i, i + 1 : min(i + 1 + _NEIGHBOURS, len(moves))]
    if len(around) == 0:
        return bool(moves[i] >= np.log(1.8))
    # Prices drift over a long closure, by the square root of its length. Weekends do not count.
    drift = np.sqrt(max(gaps[i] / (4 * max(np.median(gaps[around]), 1)), 1))
    times_usual = 8 if moves[i] >= np.log(1.8) else 15
    return bool(moves[i] > times_usual * drift * np.median(moves[around]))
