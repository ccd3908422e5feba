"""Does the indicator, which screens its windows, give the values of the full search?

python -m benchmarks.agreement [INDEX ...]
"""

import sys

import joblib
import numpy as np

import lppls_tools as lt
from lppls_core.scan import fit_all, take_sample
from lppls_tools.monitoring.indicator import confidence

# Each filter, and how many rows apart its dates are.
FILTERS = {
    "default": (lt.Filter.confidence(), 10),
    "ranges alone": (lt.Filter.confidence(damping=None, oscillations=None), 100),
}


def passing(past, protocol):
    """How many rising and falling windows pass: by the indicator, then by the full search."""
    shares = confidence(past, past.index[-1], protocol, threads=1)
    fits = fit_all(take_sample(past, past.index[-1], protocol), protocol, threads=1)
    signs = (fits.m * fits.B)[fits.valid]
    screened = [round(shares[f"confidence_{side}"] * len(fits.dt)) for side in ("pos", "neg")]
    return screened, [np.sum(signs < 0), np.sum(signs > 0)]


def main(*names):
    print("| Index | Filter | Dates | Above 0 | Dates that differ | Passing windows | Differing |")
    for name in names or ["sp500"]:
        prices = lt.load_index(name)
        for label, (chosen, step) in FILTERS.items():
            protocol = lt.Protocol.confidence(filter=chosen)
            ends = range(protocol.longest + 1, len(prices), step)
            jobs = (joblib.delayed(passing)(prices.iloc[:end], protocol) for end in ends)
            screened, full = np.swapaxes(joblib.Parallel(-1)(jobs), 0, 1)
            gaps = np.abs(screened - full).sum(axis=1)
            print(
                f"| {name} | {label} | {len(ends)} | {full.any(axis=1).sum()} "
                f"| {np.count_nonzero(gaps)} | {full.sum():,} | {gaps.sum()} |",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
