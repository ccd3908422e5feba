"""The stated scan beside `lppls`: time, fit quality, and the spread of τ over seeds.

python -m benchmarks.scan [SEEDS]

`lppls` takes about a minute for each seed, so there is only one by default.
"""

import contextlib
import io
import random
import sys
import warnings

import numpy as np
from lppls.lppls import LPPLS

import lppls_tools as lt

from .timing import seconds

T2 = "2007-06-01"


def their_scan(log_prices, seed, longest=1600):
    """Their τ, and (rows, RSS, tc − t2, m, ω) for every fit that they made."""
    model = LPPLS(np.array([np.arange(len(log_prices), dtype=float), log_prices]))
    fits = []
    fit = model.fit

    def recording(*arguments, obs, **options):
        found = fit(*arguments, obs=obs, **options)
        fits.append((obs, found))
        return found

    model.fit = recording
    random.seed(seed)
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        took, answer = seconds(lambda: model.detect_bubble_start_time_via_lagrange(longest, 31, 3))
        rows = [
            (len(t), np.sum((y - lt.lppls(t, tc, m, w, a, b, c1, c2)) ** 2), tc - t[-1], m, w)
            for (t, y), (tc, m, w, a, b, _, c1, c2, *_) in fits
        ]
    return took, int(answer["tau"]), np.array(rows[::-1])


def main(seeds=1):
    prices = lt.load_index("sp500")[:T2].iloc[-1600:]
    log_prices = np.log(prices.to_numpy())
    ours = lt.find_inception(prices)
    their_scan(log_prices, 0, longest=61)  # both are warm
    runs = [their_scan(log_prices, seed) for seed in range(seeds)]
    theirs = np.median([took for took, _, _ in runs])
    print(f"lppls: {', '.join(f'{took:.1f}' for took, _, _ in runs)} s")
    for label, threads in (("all cores", None), ("one thread", 1)):
        took, _ = seconds(lambda n=threads: lt.find_inception(prices, threads=n), 101)
        print(f"lppls_core, {label}: {1000 * took:.1f} ms, {theirs / took:,.0f} times faster")
    print(f"τ of lppls by seed: {', '.join(str(prices.index[tau].date()) for _, tau, _ in runs)}")
    print(f"τ of lppls_core, which has no seed: {ours.tau.date()}")

    for name, protocol in (
        ("stated", ours.protocol),
        ("wide", lt.Protocol(m=(0.01, 2), omega=(2, 25))),
    ):
        windows = lt.find_inception(prices, protocol=protocol).windows
        excess = []
        for _, _, fits in runs:
            n, rss, lead, m, omega = fits.T
            if list(n) != list(windows["n"]):
                raise SystemExit("the two packages did not fit the same windows")
            inside = (lead >= 0.5) & (lead <= n - 1)
            for value, (low, high) in ((m, protocol.m), (np.abs(omega), protocol.omega)):
                inside &= (low <= value) & (value <= high)
            excess += list((rss / windows["rss"] - 1)[inside])
        excess = np.array(excess)
        print(
            f"{name} bounds hold {len(excess)} of {len(runs) * len(windows)} lppls fits. Of those, "
            f"lppls is over 0.1% worse in {np.mean(excess > 1e-3):.1%} (at most by "
            f"{excess.max():.0%}), and lppls_core in {np.mean(excess < -1e-3):.1%}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
