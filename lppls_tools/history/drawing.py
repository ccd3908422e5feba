"""The picture of a price history and its episodes."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from lppls_core.display import style
from lppls_core.display.style import local

from ..display.words import SIGNIFICANT


@style.styled
def history_figure(prices: pd.Series, table: pd.DataFrame, title: Any) -> Figure:
    """The log price with each episode shaded, above a bar from each start to its peak.

    An episode gets a line of its own where it would overlap another.
    """
    figure, (upper, lower) = plt.subplots(2, sharex=True, figsize=(9, 5.2), height_ratios=(4, 1))
    y = style.log_prices(prices)
    starts: list[Any] = []  # the earliest date drawn so far on each line
    upper.plot(local(y.index), y, color=style.DATA, linewidth=0.7)
    e: Any
    for e in table.iloc[::-1].itertuples():
        rising, shown = e.direction == "rise", e.p_value <= SIGNIFICANT
        colour, span = style.RED if rising else style.ORANGE, local([e.tau, e.peak])
        label = f"{e.direction}, {'with' if shown else 'no'} evidence of a bubble"
        upper.axvspan(*span, color=colour, alpha=0.35 if shown else 0.08, linewidth=0)
        beside = {"xytext": (0, 4 if rising else -11), "textcoords": "offset points"}
        upper.annotate(e.Index, (local(e.peak), y[e.peak]), ha="center", **beside)
        line = next((k for k, start in enumerate(starts) if e.peak < start), len(starts))
        starts[line : line + 1] = [min(e.tau, e.tau_earliest)]
        lower.hlines(line, *span, colour, linewidth=6, alpha=1 if shown else 0.3, label=label)
        ends = local([e.tau_earliest, e.tau_latest])
        lower.hlines(line, *ends, style.DATA, linewidth=0.9, label="90% interval of the start")
    upper.set(title=title, ylabel="ln price", ymargin=0.08)
    lower.set(ylabel="episodes", yticks=[], ylim=(-0.7, max(len(starts), 1) - 0.3))
    style.date_ticks(lower.xaxis, prices.index)
    if len(table):
        style.legend_below(figure, [lower], 3)
    return figure
