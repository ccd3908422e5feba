"""The indicator with its three scales, beside the indicator alone."""

import time
from functools import partial

import numpy as np

import lppls_tools as lt
from lppls_tools import workers
from lppls_tools.monitoring.indicator import confidence

from .timing import seconds

EVERY = 60  # rows of the S&P 500


def main():
    sp500 = lt.load_index("sp500")
    protocol = lt.Protocol.confidence()
    workers.compile_engine()
    dates = sp500.index[protocol.longest :: EVERY]
    times = []
    for t2 in dates:
        calls = [partial(confidence, sp500[:t2], t2, protocol, 1, on) for on in (False, True)]
        times.append([seconds(call, 1, time.process_time)[0] for call in calls])
    alone, scaled = 1000 * np.mean(times, axis=0)
    print(
        f"mean processor time at {len(dates)} dates: {alone:.1f} ms alone, {scaled:.1f} ms with "
        f"scales, {scaled / alone:.2f} times"
    )
