"""What `screen` costs for each series, and whether its memory grows with their number."""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import lppls_tools as lt

from .timing import peak_megabytes, seconds

TIMED = 200
COUNTS = (500, 5000)
LONG = 2000  # rows; short series keep the run of 5,000 to about a minute
SHORT = 120


def simulated(count, rows):
    """Random walks. Every tenth has a bubble in its last third, which costs the indicator more."""
    rng = np.random.default_rng(0)
    dates = pd.bdate_range(end="2020-01-01", periods=rows)
    bubble = np.maximum(np.linspace(-2, 1, rows), 0) ** 3
    return {
        k: pd.Series(np.exp(rng.normal(0, 0.01, rows).cumsum() + bubble * (k % 10 == 0)), dates)
        for k in range(count)
    }


def memory(count):
    """In a new process: its peak beyond the prices, and the largest peak of its workers."""
    from joblib.externals.loky import get_reusable_executor

    lt.screen(simulated(2, SHORT), jobs=1, progress=False)  # loads the libraries
    before = peak_megabytes()
    many = simulated(count, SHORT)
    prices = peak_megabytes() - before
    lt.screen(many, progress=False)
    children = [peak_megabytes(child.pid) for child in multiprocessing.active_children()]
    get_reusable_executor(reuse=True).shutdown()  # or this process could not end
    return peak_megabytes() - prices, max(children, default=np.nan)


def main(counts=COUNTS):
    sp500 = lt.load_index("sp500")
    many = simulated(TIMED, LONG)
    scan, _ = seconds(lambda: lt.find_inception(sp500, "2007-06-01"), 21)
    print(f"one stated scan: {1000 * scan:.0f} ms")
    for workers in ("starting the workers included", "workers already running"):
        took = seconds(lambda: lt.screen(many, progress=False))[0] / TIMED
        print(
            f"one of {TIMED} series on {os.cpu_count()} cores, {workers}: {1000 * took:.0f} ms, "
            f"{took / scan:.1f} stated scans"
        )
    few = dict(list(many.items())[:20])
    scan, _ = seconds(
        lambda: lt.find_inception(sp500, "2007-06-01", threads=1), 21, time.process_time
    )
    took, _ = seconds(lambda: lt.screen(few, jobs=1, progress=False), 1, time.process_time)
    print(f"one series in processor time: {took / len(few) / scan:.1f} stated scans")
    for count in counts:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            own, worker = fresh.submit(memory, count).result()
        print(f"peak memory, {count:,} series: {own:.0f} MB without prices; worker {worker:.0f} MB")
