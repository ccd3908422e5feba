"""Ten years of `monitor`, and its indicator beside `lppls` on the same windows and cores."""

import contextlib
import io
import os
import warnings
from functools import partial

import numpy as np
from lppls.lppls import LPPLS

import lppls_core as lc
from lppls_core import workers
from lppls_core.monitoring.indicator import confidence

from .timing import seconds

DATES = 10


def main():
    sp500, cores = lc.load_index("sp500"), os.cpu_count()
    took, table = seconds(lambda: lc.monitor(sp500, "1998-01-01", "2007-12-31", progress=False))
    print(f"ten years at step 5 ({len(table)} dates), starting the workers included: {took:.0f} s")

    prices = sp500[:"2007-06-01"].iloc[-751 - 5 * (DATES - 1) :]
    protocol = lc.Protocol.confidence()
    tasks = [partial(confidence, prices[:t2], t2, protocol, 1) for t2 in prices.index[750::5]]
    ours, _ = seconds(lambda: list(workers.run(tasks, cores, None)), 3)
    model = LPPLS(np.array([np.arange(len(prices), dtype=float), np.log(prices)]))
    with contextlib.redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
        model.fit(25)  # compiled before its workers fork
        theirs, fits = seconds(lambda: model.mp_compute_nested_fits(cores, 751, 125, 5, 5))
    print(
        f"indicator on {cores} cores: lppls {theirs:.1f} s for {len(fits)} × {len(fits[0]['res'])} "
        f"windows, lppls_core {ours:.2f} s for {len(tasks)} × {len(protocol.lengths())}, "
        f"{theirs / ours:.0f} times faster"
    )
