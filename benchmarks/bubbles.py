"""The test for a bubble beside a stated scan, and `find_bubbles` on a decade and on a century."""

from functools import partial

import numpy as np
import pandas as pd

import lppls_tools as lt
from lppls_tools.evidence.bubble_test import bubble_test

from .timing import seconds

REPEATS = 21


def main():
    sp500 = lt.load_index("sp500")
    t2 = "2007-06-01"
    lt.find_bubbles(sp500[:"1990"])  # loads the search and SciPy
    scan, result = seconds(partial(lt.find_inception, sp500, t2), REPEATS)
    test = seconds(partial(bubble_test, result.starts.log_prices, 252), REPEATS)[0]
    print(f"a stated scan: {1000 * scan:.0f} ms")
    print(f"the test on its rows: {1000 * test:.0f} ms, {test / scan:.1f} scans")
    fresh = [lt.find_inception(sp500, t2) for _ in range(REPEATS)]  # none has its posterior yet
    whole = seconds(lambda: lt.assess(fresh.pop()), REPEATS)[0]
    print(f"assess, with its interval: {1000 * whole:.0f} ms, {whole / scan:.1f} scans")

    # The real returns, repeated, so that every length has the same episodes per row. A rise has
    # its full scan only after the first 1,600 rows, so the first decade is the cheapest.
    returns = np.diff(np.log(sp500["1997":"2006"]))
    times = []
    for decades in (1, 10, 100):
        steps = np.tile(returns - returns.mean(), decades)
        prices = pd.Series(np.exp(steps.cumsum()))
        took, history = seconds(partial(lt.find_bubbles, prices), 1 if decades > 10 else 3)
        growth = f", {took / times[-1]:.1f} times as long" if times else ""
        print(f"{len(prices):,} daily rows, {len(history.table)} episodes: {took:.2f} s{growth}")
        times.append(took)
    print(f"the S&P 500, {len(sp500):,} rows: {seconds(partial(lt.find_bubbles, sp500))[0]:.1f} s")
