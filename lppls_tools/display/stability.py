"""Draw how τ moves with the longest window scanned."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lppls_core.display.style import FAINT, RED, date_ticks, legend_below, local, styled


def draw_stability(
    ax: Axes, taus: pd.Series, starts: pd.Series, persistent: pd.DataFrame, unit: str
) -> Axes:
    """τ, and the start of the longest window, against that window's length."""
    edge = starts.loc[taus.index[0] :]
    ax.plot(edge.index, local(edge), color=FAINT, label="start of the longest window")
    ax.plot(taus.index, local(taus), ".", color=RED, markersize=3, label="τ")
    for date, share in persistent.head(4).itertuples(index=False):
        ax.axhline(local(date), color=FAINT, linewidth=0.6, linestyle=":")
        place: dict[str, Any] = {
            "xycoords": ax.get_yaxis_transform(),
            "va": "center",
            "fontsize": 7.5,
        }
        ax.annotate(f"{share:.0%}", (1.01, local(date)), **place)
    ax.set(xlabel=f"longest window ({unit})", ylabel="τ")
    date_ticks(ax.yaxis, pd.Index(taus), most=7)
    return ax


@styled
def stability_figure(draw: Callable[[Axes], Axes]) -> Figure:
    figure, ax = plt.subplots(figsize=(7.5, 3.6))
    draw(ax).set_title(
        "τ for each length of scan. A percentage is the share of scans with that date"
    )
    legend_below(figure, [ax], columns=2)
    return figure
