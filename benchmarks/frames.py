"""What a data frame costs beside its Series, and how fast a frame of 500 series is read.

The second target refers to release 23dd6dd. To time that too, check it out with `git worktree add`
and name its folder: ``python -m benchmarks.frames FOLDER``.
"""

import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd

import lppls_tools as lt

from .timing import seconds

MOST_OF_SERIES = 1.2
MOST_OF_RELEASE = 2
LENGTHS = (250, 2500)
REPEATS = 41
# In a new process, so that it can be another release's. A series counts as read once it is ready
# for a scan, since 23dd6dd only split the frame at first, and checked each series later.
READ_PANELS = """
import sys, time
import numpy as np, pandas as pd
try:
    from lppls_core.prices.series import as_prices, named_series
except ImportError:
    from lppls_tools.series import as_prices, named_series
rows = int(sys.argv[1])
steps = np.random.default_rng(0).normal(0, 0.01, (rows, 500))
dates = pd.bdate_range(end="2020-01-01", periods=rows, name="Date")
wide = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates).add_prefix("S")
late = wide.where(np.arange(rows)[:, None] >= np.arange(500) % 100)
long = wide.reset_index().melt("Date", var_name="Ticker", value_name="Close")
fields = pd.concat(dict.fromkeys(["Open", "High", "Low", "Close", "Volume"], wide), axis=1)
for frame in wide, late, long, fields:
    times = []
    for _ in range(5):
        started = time.process_time()
        prices = [as_prices(series) for series in named_series(frame).values()]
        times.append(time.process_time() - started)
    assert len(prices) == 500
    print(np.median(times))
"""
PANELS = ("a column each", "with late starts", "a row for each date and ticker", "five fields each")


def frames_of(closes):
    """The usual ways to hold one asset in a frame."""
    bars = pd.DataFrame(
        {"Open": closes.shift().bfill(), "High": closes * 1.01, "Low": closes * 0.99}
    ).assign(Close=closes, Volume=np.arange(len(closes)) % 97 + 1000)
    return {
        "one column": closes.to_frame(),
        "dates in a column": closes.reset_index(),
        "dates as text": closes.reset_index().astype({"Date": str}),
        "bars in a time zone": bars.tz_localize("America/New_York"),
        "bars with a ticker": bars.assign(Ticker="ZORB"),
    }


def ratio(call, frame, closes):
    """The median ratio of the two times, taken in turn so that both meet the same machine."""
    pairs = [[seconds(partial(call, data))[0] for data in (frame, closes)] for _ in range(REPEATS)]
    return np.median([of_frame / of_series for of_frame, of_series in pairs])


def panel_seconds(rows, folder=None):
    """The processor time for each of the `PANELS`, with the release in this folder."""
    command = [sys.executable, "-c", READ_PANELS, str(rows)]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return [float(line) for line in done.stdout.split()]


def main(release=None):
    sp500 = lt.load_index("sp500").rename("Close").rename_axis("Date")
    sp500.attrs = {}
    print(f"a frame's time over that of its Series (target: at most {MOST_OF_SERIES})")
    for rows in LENGTHS:
        closes = sp500[:"2007-06-01"].iloc[-rows:]
        for call in (lt.diagnose, lt.find_inception):
            call(closes)  # compiles the search
            alone, _ = seconds(partial(call, closes), REPEATS)
            ratios = [
                f"{name} {ratio(call, f, closes):.2f}" for name, f in frames_of(closes).items()
            ]
            print(f"{call.__name__}, {rows:,} rows, {1000 * alone:.0f} ms: {', '.join(ratios)}")
    print(f"500 series (target: at most {MOST_OF_RELEASE} times the time of release 23dd6dd)")
    for rows in LENGTHS:
        before = panel_seconds(rows, release) if release else [None] * len(PANELS)
        for name, now, then in zip(PANELS, panel_seconds(rows), before, strict=True):
            against = f", {now / then:.2f} times the release's {1000 * then:.0f} ms" if then else ""
            print(f"{rows:,} dates, {name}: {1000 * now:.0f} ms{against}")


if __name__ == "__main__":
    main(*sys.argv[1:])
