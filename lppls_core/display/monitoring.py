"""Draw the tables of `monitor`."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .style import DATA, FAINT, ORANGE, RED, date_ticks, legend_below, local, log_prices, styled


def draw_monitor(axes: Sequence[Axes], prices: pd.Series, table: pd.DataFrame) -> None:
    """Log price, the confidence indicator beneath it, and τ against t2."""
    upper, middle, lower = axes
    shown, t2 = log_prices(prices.loc[table.index[0] : table.index[-1]]), local(table.index)
    upper.plot(local(shown.index), shown, color=DATA, linewidth=0.8)
    for column, sign, color, label in (
        ("confidence_pos", 1, RED, "positive bubble (a rise)"),
        ("confidence_neg", -1, ORANGE, "negative bubble (a fall), drawn downwards"),
    ):
        middle.fill_between(
            t2, sign * table[column], step="mid", color=color, linewidth=0.5, label=label
        )
    middle.update_datalim([(0, -0.05), (0, 0.1)], updatex=False)  # so that one window looks small
    middle.autoscale_view()
    middle.yaxis.set_major_formatter(lambda share, _: f"{abs(share):g}")
    lower.plot(t2, t2, color=FAINT, label="τ = t2")
    lower.plot(t2, local(table["tau"]), ".", color=RED, markersize=2, label="τ")
    upper.set_ylabel("ln P")
    middle.set_ylabel("confidence")
    lower.set(ylabel="τ", xlabel="t2")
    date_ticks(lower.xaxis, table.index, most=12)
    date_ticks(lower.yaxis, table.index, most=9)


@styled
def monitor_figure(prices: Mapping[str, pd.Series], tables: Mapping[str, pd.DataFrame]) -> Figure:
    figure = plt.figure(figsize=(10, 6.4 * len(tables)))
    grid = figure.add_gridspec(len(tables))
    for k, (name, table) in enumerate(tables.items()):
        axes: Any = grid[k].subgridspec(3, 1, height_ratios=[3, 2, 4]).subplots(sharex=True)
        draw_monitor(axes, prices[name], table)
        axes[0].set_title(name)
    legend_below(figure, figure.axes, columns=4)
    return figure
