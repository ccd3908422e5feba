"""Measure the paper's own synthetic points, for notebooks 02 and 06.

    python scripts/scan_drawing.py ../shared/paper/synthetic.csv

That file has the columns date and log_price, measured from the vector drawing of the paper's
Figure 2. It is not ours to redistribute, so only these results are kept:

- data/drawing.csv has τ and λ of the points at each step from the stated protocol to the published.
- data/drawing_residuals.csv says how near the points lie to the bubble in the author's code.
- figures/studies/drawing.png shows that.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import lppls_core as lc
from lppls_core.display import style
from lppls_core.replication import store, synthetic
from lppls_tools.studies import ladder


def read(path: str) -> pd.Series:
    """The drawn points, as prices."""
    points = pd.read_csv(path, index_col="date", parse_dates=True)
    return np.exp(points["log_price"]).rename("synthetic")


def residuals(prices: pd.Series) -> pd.DataFrame:
    """What three curves leave of the bubble's 600 log prices. Noise has no autocorrelation."""
    bubble = np.log(prices[synthetic.DRAWN_START :])
    days = np.arange(len(bubble))
    author = synthetic.DRAWN
    swapped = author | {"C1": author["C2"], "C2": author["C1"]}
    fit = lc.fit_window(prices, synthetic.DRAWN_START, None, lc.Protocol.stated(tc_inside=True))
    fitted = {name: getattr(fit, name) for name in author} | {"tc": days[-1] + fit.lead}
    curves = {
        "the author's parameters": author,
        "the same, with the two waves swapped": swapped,
        "all seven fitted to the drawing": fitted,
    }
    rows = []
    for name, parameters in curves.items():
        left = bubble - lc.lppls(days, **parameters)
        rows.append((name, np.sqrt(np.mean(left**2)), left.autocorr()))
    return pd.DataFrame(rows, columns=["curve", "root_mean_square", "autocorrelation"])


@style.styled
def picture(prices: pd.Series) -> Figure:
    drawn = np.log(prices)
    curve = np.log(synthetic.drawn_bubble(noise=0))
    figure, (upper, lower) = plt.subplots(2, figsize=(6.6, 4), sharex=True, height_ratios=(2, 1))
    upper.plot(drawn, color=style.BLUE, linewidth=0.7, label="as drawn in the paper's Figure 2")
    upper.plot(curve, color=style.RED, label="from the author's parameters, without noise")
    upper.set(title="The paper's simulated series", ylabel="ln P")
    upper.legend()
    lower.plot(drawn - curve, color=style.DATA, linewidth=0.5)
    lower.set(title="The drawing less the curve", ylabel="ln P")
    style.date_ticks(lower.xaxis, drawn.index)
    return figure


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    points = read(sys.argv[1])
    store.save_table("drawing", ladder.climb("synthetic", points), store.root())
    store.save_table("drawing_residuals", residuals(points), store.root())
    style.save(picture(points), store.root() / store.figure_files("drawing")[0])
