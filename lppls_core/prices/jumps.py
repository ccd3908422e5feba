"""Spot what a split, a rebasing or a single bad price leaves in a price series."""

import numpy as np
import pandas as pd

from . import attrs
from .dates import label_text, steps

_NEIGHBOURS = 20
_MOST_EXAMINED = 200
_LARGE = np.log(1.8)


def describe_jumps(closes: pd.Series) -> str | None:
    """Word a warning about bad prices, and jumps like a split's. None if there are none.

    A resampled series has the jumps of the rows as read in ``attrs["jumps"]``.
    """
    if attrs.JUMPS in closes.attrs and len(closes):
        first, last = map(label_text, closes.index[[0, -1]])
        jumps = [jump for jump in closes.attrs[attrs.JUMPS] if first < jump[0] <= last]
    else:
        jumps = find_jumps(closes)
    splits = [f"from {old:g} to {new:g} on {when}" for when, old, new, back in jumps if not back]
    bad = [f"{new:g} on {when}, after {old:g}" for when, old, new, back in jumps if back]
    sentences = []
    if bad:
        sentences.append(
            f"price is {_first_few(bad)}, and then returns to its level. This may be a bad price, "
            "such as pence among pounds, which can hide a bubble; if so, correct or remove it."
        )
    if splits:
        sentences.append(
            f"price jumps {_first_few(splits)}. This may be a split or a rebasing rather than a "
            "market move; if so, use adjusted prices."
        )
    return "the " + " The ".join(sentences) if sentences else None


def _first_few(texts: list[str]) -> str:
    return "; ".join(texts[:3]) + (" and on later dates" if len(texts) > 3 else "")


def find_jumps(closes: pd.Series) -> list[tuple[str, float, float, bool]]:
    """Give each jump's date, its two prices, and whether the next row takes it back.

    A jump is a factor of 1.8 or more, or close to three for two, that dwarfs the moves around it.
    """
    closes = closes[np.isfinite(closes) & (closes > 0)]
    prices = closes.to_numpy(float)
    returns = np.diff(np.log(prices))
    moves = np.abs(returns)
    gaps = steps(closes.index)
    large = np.flatnonzero((moves >= _LARGE) | (np.abs(moves - np.log(1.5)) < 0.025))
    largest = large[np.argsort(-moves[large], kind="stable")[:_MOST_EXAMINED]]
    jumps = []
    way_back = None
    for i in sorted(i for i in largest if _stands_out(moves, gaps, i)):
        if i != way_back:
            undone = bool(abs(returns[i : i + 2].sum()) < moves[i] / 4)
            way_back = i + 1 if undone else None
            when = label_text(closes.index[i + 1])
            jumps.append((when, float(prices[i]), float(prices[i + 1]), undone))
    return jumps


def _stands_out(moves: np.ndarray, gaps: np.ndarray, i: int) -> bool:
    around = np.r_[max(i - _NEIGHBOURS, 0) : i, i + 1 : min(i + 1 + _NEIGHBOURS, len(moves))]
    if len(around) == 0:
        return bool(moves[i] >= _LARGE)
    # Prices drift over a long closure, by the square root of its length. Weekends do not count.
    drift = np.sqrt(max(gaps[i] / (4 * max(np.median(gaps[around]), 1)), 1))
    times_usual = 8 if moves[i] >= _LARGE else 15
    return bool(moves[i] > times_usual * drift * np.median(moves[around]))
