"""How often does the engine reach the lowest RSS that the slow reference finds?

python -m benchmarks.quality [development]

The engine's settings were tuned on the development scans; docs/benchmarks.md says how far the
default set is held out. Reference results are kept in build/, so only the first run is slow.
"""

import sys
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from tqdm import tqdm

import lppls_tools as lt
from lppls_core.prices.series import as_prices, split_at
from lppls_core.replication import panels, synthetic
from lppls_core.scan import fit_all, take_sample

from .reference import lowest_rss

# S&P 500 dates: bubbles, the days during and after crashes, then flat markets.
DATES = {
    "development": "1987-07-15 1997-06-01 2007-06-01 1987-10-20 1998-09-01 2008-10-10 2011-08-10 "
    "1994-12-01 2005-06-01",
    "report": "1987-08-25 2000-01-01 2000-03-24 2014-12-31 1987-10-19 1987-12-04 1989-10-16 "
    "2001-09-21 2002-07-23 2008-11-20 2009-03-09 2015-08-25 1984-07-02 1993-08-02 2004-10-01 "
    "2015-07-01",
}
WALKS = {"development": range(3), "report": range(100, 108)}
# The engine fits all of a protocol's windows. The reference checks one in so many of them.
PROTOCOLS = {
    "stated": (lt.Protocol.stated(), 5),
    "published": (lt.Protocol.published(2000), 1),
    "stated, tc inside, step 30": (lt.Protocol.stated(tc_inside=True, step=30), 1),
    "confidence indicator": (lt.Protocol.confidence(filter=None), 5),
}
# A change to any of the reference's code voids its stored results.
VERSION = joblib.hash(Path(__file__).with_name("reference.py").read_bytes())
reference = joblib.Memory(f"build/reference/{VERSION}", verbose=0).cache(lowest_rss)


def cases(which):
    sp500 = lt.load_index("sp500")
    yield from ((sp500, t2) for t2 in DATES[which].split())
    for seed in WALKS[which]:
        rng = np.random.default_rng(seed)
        steps = rng.standard_t(3, 1700) if seed % 2 else rng.standard_normal(1700)
        days = pd.bdate_range("2000-01-03", periods=1700)
        yield pd.Series(1000 * np.exp(0.01 * steps.cumsum()), days), None


def paper_panels():
    """The paper's own scans: the simulated bubble, and each index whose prices can be had."""
    indices = {name: panels.repeat_closes(prices) for name, prices in panels.available().items()}
    for series, prices in ({"synthetic": synthetic.drawn_bubble()} | indices).items():
        for t2, protocol in panels.protocols(series, "published").items():
            yield prices, t2, protocol, 1


def compare(prices, t2, protocol, every):
    """The engine's excess over the reference's RSS in each window checked, and if τ is the same."""
    past, t2 = split_at(as_prices(prices), t2)
    sample = take_sample(past, t2, protocol)
    fits = fit_all(sample, protocol, threads=1)
    dt = fits.dt[::every]
    bounds = protocol.lead_bounds(dt), protocol.m, protocol.omega
    ours = fits.rss[::every]
    theirs = reference(sample.age, sample.y, fits.n[::every], *bounds)
    starts = {
        lt.lagrange(dt, rss / (dt - protocol.dof), protocol.slope).length for rss in (ours, theirs)
    }
    return np.nan_to_num(ours / theirs - 1, nan=np.inf), len(starts) == 1


def report(name, scans):
    jobs = (joblib.delayed(compare)(*scan) for scan in scans)
    done = joblib.Parallel(-1, return_as="generator")(jobs)
    excesses, same = zip(*tqdm(done, name, len(scans), leave=False, disable=None), strict=True)
    gaps = np.concatenate(excesses)
    print(
        f"| {name} | {len(gaps):,} | {np.mean(gaps <= 1e-3):.2%} | {gaps.max():.3%} "
        f"| {np.mean(gaps < -1e-3):.2%} | {sum(same)} of {len(scans)} |",
        flush=True,
    )


def main(which="report"):
    print("| Protocol | Windows | Within 0.1% | Worst excess | Over 0.1% below | Same τ |")
    report("the paper's panels", list(paper_panels()))
    for name, (protocol, every) in PROTOCOLS.items():
        report(name, [(*case, protocol, every) for case in cases(which)])


if __name__ == "__main__":
    main(*sys.argv[1:])
