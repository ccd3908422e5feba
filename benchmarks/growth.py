"""How time and memory grow, and how long a new process waits for its first answer."""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import lppls_tools as lt

from .timing import new_process, seconds

FIRST = "import lppls_tools as lt; lt.find_inception(lt.load_index('sp500'), '2007-06-01')"
LONG = """import numpy as np, lppls_tools as lt
walk = np.exp(np.random.default_rng(0).normal(0, 0.01, 16001).cumsum())
lt.find_inception(walk, None, lt.Protocol.stated(longest=16000, tc_inside={}))"""


def scan_time(protocol):
    walks = np.exp(np.random.default_rng(0).normal(0, 0.01, (8, 16001)).cumsum(axis=1))
    return np.mean(
        [seconds(lambda w=w: lt.find_inception(w, protocol=protocol), 3)[0] for w in walks]
    )


def main():
    long = lt.Protocol(shortest=300, longest=16000, step=30)
    for name, small, large in (
        ("rows per window", lt.Protocol(), long),
        ("windows", long, long.replace(step=3)),
    ):
        before, after = scan_time(small), scan_time(large)
        print(f"10 times the {name}: {before:.3f} s to {after:.3f} s, {after / before:.1f} times")
    scans = {"one scan": FIRST, "16,000 rows": LONG.format(False), "tc inside": LONG.format(True)}
    for name, code in scans.items():
        print(f"peak memory, {name}: {new_process(code)[1]:.0f} MB")
    with tempfile.TemporaryDirectory() as scratch:
        for cache in ("empty", "filled"):
            took, _ = new_process(FIRST, environment=os.environ | {"NUMBA_CACHE_DIR": scratch})
            print(f"first answer, cache {cache}: {took:.1f} s")
        for rows in (100_000, 1_000_000):
            closes = 100 * np.exp(np.random.default_rng(0).normal(0, 1e-4, rows).cumsum())
            columns = dict.fromkeys(["Open", "High", "Low", "Close"], closes.round(4))
            path = Path(scratch, "bars.csv")
            pd.DataFrame(
                columns, pd.date_range("2020", periods=rows, freq="min", name="Date")
            ).to_csv(path)
            took, peak = new_process(f"import lppls_tools as lt; lt.read_prices({str(path)!r})")
            print(f"read_prices, {rows:,} rows: {took:.1f} s, {peak:.0f} MB")
    for name, each in (("stated", lt.Protocol()), ("published", lt.Protocol.published(2000))):
        scan = partial(lt.find_inception, lt.load_index("sp500"), "2007-06-01", each)
        print(f"one scan, {name}: {1000 * seconds(scan, 21)[0]:.0f} ms")
