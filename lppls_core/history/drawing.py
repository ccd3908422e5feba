"""The picture of a price history and its episodes."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from ..display import style
from ..display.style import local
from ..rules.weighed import SIGNIFICANT


@style.styled
def history_figure(prices: pd.Series, table: pd.DataFrame, title: Any) -> Figure:
    """The log price with each episode coloured, above a bar from each start to its peak.

    An episode gets a line of its own where it would overlap another.
    """
    figure, (upper, lower) = plt.subplots(2, sharex=True, figsize=(9, 5.2), height_ratios=(4, 1))
    y = style.log_prices(prices)
    starts: list[Any] = []  # the earliest date drawn so far on each line
    upper.plot(local(y.index), y, color=style.FAINT, linewidth=0.7)
    e: Any
    for e in table.iloc[::-1].itertuples():
        rising, shown = e.direction == "rise", e.p_value <= SIGNIFICANT
        colour = (style.PURPLE if rising else style.ORANGE) if shown else style.DATA
        label = f"{e.direction} with evidence of a bubble" if shown else "large move, no evidence"
        part = y.loc[e.tau : e.peak]
        upper.plot(local(part.index), part, color=colour, linewidth=0.8, zorder=2 + shown)
        beside = {"xytext": (0, 4 if rising else -11), "textcoords": "offset points"}
        upper.annotate(e.Index, (local(e.peak), y[e.peak]), color=colour, ha="center", **beside)
        line = next((k for k, start in enumerate(starts) if e.peak < start), len(starts))
        starts[line : line + 1] = [min(e.tau, e.tau_earliest)]
        bar = local([e.tau, e.peak])
        lower.hlines(line, *bar, colour, linewidth=6, alpha=0.55, label=label)
        ends = local([e.tau_earliest, e.tau_latest])
        lower.hlines(line, *ends, style.BLUE, linewidth=1.2, label="90% interval of the start")
    upper.set(title=title, ylabel="ln price", ymargin=0.08)
    lower.set(ylabel="episodes", yticks=[], ylim=(-0.7, max(len(starts), 1) - 0.3))
    style.date_ticks(lower.xaxis, prices.index)
    if len(table):
        style.legend_below(figure, [lower], 4)
    return figure
