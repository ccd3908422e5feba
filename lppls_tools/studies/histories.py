"""`find_bubbles` on long simulated histories, beside the date stamps of Phillips, Shi and Yu.

Each study maps a seed to a row, and `montecarlo` runs them.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..evidence.levels import SIGNIFICANT
from ..history.episodes import find_bubbles
from . import simulate
from .detection import Row
from .rivals import bsadf, critical_values, lasting_runs

WEEK = 5  # the stamps use weekly prices, since their cost grows with the square of the rows


def history(seed: int, blocks: int, planted: bool) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """Daily log prices with GARCH noise and a drift, and the start and peak of each bubble.

    If ``planted``, each block of `simulate.ROWS` has a bubble, most of whose gain is then lost.
    """
    rng = np.random.default_rng([7, seed])
    size = simulate.ROWS
    bubbles = []
    noise = np.concatenate([simulate.garch(rng, seed % 2 == 1) for _ in range(blocks)])
    returns = rng.uniform(0, 0.1) / 252 + simulate.DAILY * noise
    for block in range(blocks if planted else 0):
        peak = (block + 1) * size - rng.integers(150, 400)
        age = rng.integers(150, 900)
        gain = rng.uniform(0.5, 1.5)
        crash = rng.integers(20, 150)
        growing = np.exp(rng.uniform(1, 3) * np.linspace(0, 1, age))
        returns[peak - age + 1 : peak + 1] += gain * growing / growing.sum()
        returns[peak + 1 : peak + 1 + crash] -= gain * rng.uniform(0.5, 1) / crash
        bubbles.append((int(peak - age), int(peak)))
    return returns.cumsum(), bubbles


def psy_stamps(log_prices: np.ndarray) -> dict[str, np.ndarray]:
    """The first and last row of each explosive rise, by the usual rule and by a stricter one.

    Usually the statistic must exceed its 95% value at each row for ln(rows) rows. The stricter rule
    keeps the stamps in which it also exceeds the 95% value of its maximum.
    """
    y = log_prices[::WEEK]
    statistics = bsadf(y)
    (each, overall) = critical_values(len(y))
    runs = lasting_runs(statistics > each)
    runs = runs[y[runs[:, 0]] > y[runs[:, 0] - 1]]  # the test also stamps falls
    strict = np.array([statistics[first:stop].max() > overall for first, stop in runs], bool)
    stamps = WEEK * (runs - [0, 1])
    return {"stamps": stamps, "strict stamps": stamps[strict]}


def contest(seed: int, planted: bool) -> Row:
    """For each method, the error of each bubble's start (none if missed), and its false episodes.

    An episode finds a bubble if it ends after the bubble's start and begins before its peak. Of
    several, ours is the one that ends nearest the peak, and the stamps' is the first.
    """
    y, bubbles = history(seed, 3, planted)
    table = find_bubbles(np.exp(y)).table
    listed = table[["tau", "peak"]].to_numpy()
    significant = listed[table["p_value"] <= SIGNIFICANT]
    methods = {"listed": listed, "significant": significant} | psy_stamps(y)
    row: Row = {"seed": seed}
    for method, episodes in methods.items():
        (first, last) = episodes.T
        true = np.zeros(len(episodes), bool)
        for number, (start, peak) in enumerate(bubbles, 1):
            hits = np.flatnonzero((last > start) & (first < peak))
            true[hits] = True
            order = first[hits] if "stamps" in method else abs(last[hits] - peak)
            row[f"{method} {number}"] = first[hits[order.argmin()]] - start if len(hits) else None
        row[f"{method} false"] = np.sum(~true)
    return row


def century(seed: int) -> Row:
    """How many episodes a century with no bubble has, and their least p-value."""
    table = find_bubbles(np.exp(history(seed, 16, planted=False)[0])).table
    return {"seed": seed, "episodes": len(table), "p_value": table["p_value"].min()}


STUDIES: dict[str, tuple[Callable[[int], Row], int]] = {
    "history_planted": (partial(contest, planted=True), 100),
    "history_free": (partial(contest, planted=False), 200),
    "history_century": (century, 80),
}
