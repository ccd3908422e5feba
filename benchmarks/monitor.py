"""Ten years of `monitor`, and its indicator beside `lppls` on the same windows and cores."""

import contextlib
import io
import os
import warnings
from functools import partial

import numpy as np
from lppls.lppls import LPPLS

import lppls_tools as lt
from lppls_tools import workers
from lppls_tools.monitoring.indicator import confidence

from .timing import seconds

# The last date of each stretch of the S&P 500. The indicator is slowest where it is highest.
STRETCHES = {
    "bubble, the indicator's record high": "1997-02-24",
    "bubble": "1987-08-25",
    "crash": "2008-11-20",
    "calm": "1993-08-02",
    "calm again": "2005-06-01",
}
STEP = 5
ROUNDS = 20  # of our dates in one timing, which is otherwise shorter than handing out the tasks


def compare(prices, cores):
    """The indicator's mean, and the seconds that each package takes, at one date per core."""
    prices = prices.iloc[-751 - STEP * (cores - 1) :]
    protocol = lt.Protocol.confidence()
    tasks = [partial(confidence, prices[:t2], t2, protocol, 1) for t2 in prices.index[750::STEP]]
    ours, rows = seconds(lambda: list(workers.run(tasks * ROUNDS, cores, None)), 3)
    model = LPPLS(np.array([np.arange(len(prices), dtype=float), np.log(prices)]))
    with contextlib.redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
        model.fit(25)  # compiled before its workers fork
        theirs, fits = seconds(lambda: model.mp_compute_nested_fits(cores, 751, 125, STEP, 5))
    sizes = [[window["t2"] - window["t1"] for window in date["res"][::-1]] for date in fits]
    if sizes != [list(protocol.lengths())] * len(tasks):
        raise SystemExit("the two packages did not fit the same windows")
    level = np.mean([row["confidence_pos"] + row["confidence_neg"] for _, row in rows])
    return level, theirs, ours / ROUNDS


def main(start="1998-01-01", stretches=STRETCHES):
    sp500 = lt.load_index("sp500")
    cores = os.cpu_count()
    workers.compile_engine()
    took, table = seconds(lambda: lt.monitor(sp500, start, "2007-12-31", progress=False))
    print(f"monitor, {len(table)} dates from {start}, starting the workers included: {took:.0f} s")

    print(f"| {cores} dates on {cores} cores | Indicator | lppls | lppls_core | Times faster |")
    total = np.zeros(2)
    for name, t2 in stretches.items():
        level, theirs, ours = compare(sp500[:t2], cores)
        total += theirs, ours
        print(
            f"| {t2}, {name} | {level:.2f} | {theirs:.1f} s | {1000 * ours:.0f} ms "
            f"| {theirs / ours:.0f} |"
        )
    print(f"| All | | {total[0]:.1f} s | {1000 * total[1]:.0f} ms | {total[0] / total[1]:.0f} |")
