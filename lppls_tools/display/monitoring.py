"""Draw the tables of `monitor` and `screen`."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lppls_core.display.style import (
    DATA,
    FAINT,
    ORANGE,
    RED,
    date_ticks,
    legend_below,
    local,
    log_prices,
    styled,
)

from .words import SIGNIFICANT as LEVEL

COLORS = {"rise": RED, "fall": ORANGE}
SMALLEST_P = 1e-4  # smaller ones are drawn at this value, so that the level stays in view
LONGEST_NAME = 40
OPTIONAL = ("direction", "p_value", "tau_earliest", "tau_latest")  # a stored table may lack these


def _draw_shares(ax: Axes, table: pd.DataFrame, name: str) -> None:
    for side, sign, color, label in (
        ("pos", 1, RED, "indicator of a rise"),
        ("neg", -1, ORANGE, "indicator of a fall, drawn downwards"),
    ):
        t2, shares = local(table.index), sign * table[f"{name}_{side}"]
        ax.fill_between(t2, shares, step="mid", linewidth=0.5, color=color, label=label)
    ax.update_datalim([(0, -0.05), (0, 0.1)], updatex=False)  # so that one window looks small
    ax.autoscale_view()
    ax.yaxis.set_major_formatter(lambda share, _: f"{abs(share):g}")
    ax.set_ylabel(name)


def _draw_by_direction(ax: Axes, table: pd.DataFrame, values: Any) -> None:
    t2, size = local(table.index), 2 if len(table) > 150 else 4
    for name, color in (COLORS | {"": DATA}).items():
        if (
            rows := (table["direction"].astype("string").fillna("") == name).to_numpy(bool)
            & pd.notna(values)
        ).any():
            label = f"a {name}" if name else "direction not stored"
            ax.plot(t2[rows], values[rows], ".", color=color, markersize=size, label=label)


def _draw_p_values(ax: Axes, table: pd.DataFrame) -> None:
    p_values = table["p_value"].to_numpy(float)
    _draw_by_direction(ax, table, np.log10(np.maximum(p_values, SMALLEST_P)))
    ax.axhline(np.log10(LEVEL), color=DATA, linestyle=":", linewidth=0.7, label=f"p = {LEVEL}")
    ax.set_yticks(np.log10([1, 0.01, SMALLEST_P]), ["1", "0.01", f"≤ {SMALLEST_P}"])
    ax.set(ylabel="p-value", ylim=(0.3, np.log10(SMALLEST_P) - 0.3))


def _draw_starts(ax: Axes, table: pd.DataFrame) -> None:
    t2, known = local(table.index), table["tau_earliest"].notna()
    ax.plot(t2, t2, color=FAINT, label="τ = t2")
    if known.any():
        ends = local(table["tau_earliest"]), local(table["tau_latest"])
        look: dict[str, Any] = {"color": FAINT, "alpha": 0.45, "linewidth": 0.5, "step": "mid"}
        ax.fill_between(t2, *ends, where=known, label="τ's 90% interval", **look)
    _draw_by_direction(ax, table, local(table["tau"]))
    ax.set(ylabel="τ", xlabel="t2")
    date_ticks(ax.xaxis, table.index, most=12)
    date_ticks(ax.yaxis, table.index, most=9)


@styled
def monitor_figure(prices: Mapping[str, pd.Series], tables: Mapping[str, pd.DataFrame]) -> Figure:
    """For each series: its log price, the indicators, the p-value, and τ with its interval."""
    columns = dict.fromkeys(column for table in tables.values() for column in table)
    shares = [column.removesuffix("_pos") for column in columns if column.endswith("_pos")]
    heights = [1.9, *[1.0] * len(shares), 1.0, 2.8]  # inches
    figure = plt.figure(figsize=(10, (sum(heights) + 0.7) * len(tables)))
    grid = figure.add_gridspec(len(tables))
    for k, (name, table) in enumerate(tables.items()):
        table = table.reindex(columns=[*columns | dict.fromkeys(OPTIONAL)])
        axes: Any = (
            grid[k].subgridspec(len(heights), 1, height_ratios=heights).subplots(sharex=True)
        )
        shown = log_prices(prices[name].loc[table.index[0] : table.index[-1]])
        axes[0].plot(local(shown.index), shown, color=DATA, linewidth=0.8)
        axes[0].set(title=prices[name].attrs.get("label") or name, ylabel="ln P")
        for ax, share in zip(axes[1:-2], shares, strict=True):
            _draw_shares(ax, table, share)
        _draw_p_values(axes[-2], table)
        _draw_starts(axes[-1], table)
    legend_below(figure, figure.axes, columns=4)
    return figure


@styled
def screen_figure(table: pd.DataFrame, most: int = 25) -> Figure:
    """The ``most`` series with the strongest evidence, each as a bar from τ to t2."""
    shown = table.head(most)
    figure, ax = plt.subplots(figsize=(9, 1.7 + 0.27 * len(shown)))
    for k, row in enumerate(shown.itertuples()):
        tau, t2, *ends = map(local, (row.tau, row.t2, row.tau_earliest, row.tau_latest))
        color, label = COLORS[row.direction], f"a {row.direction}, from τ to t2"
        if row.q_value > LEVEL:
            color, label = FAINT, f"no evidence (q > {LEVEL})"
        ax.plot([tau, t2], [k, k], color=color, linewidth=7, solid_capstyle="butt", label=label)
        ax.plot(ends, [k, k], "|-", color=DATA, linewidth=0.8, label="τ's 90% interval")
    names = [str(name) for name in shown.index]
    names = [n if len(n) <= LONGEST_NAME else f"…{n[1 - LONGEST_NAME :]}" for n in names]
    ax.set_yticks(range(len(shown)), names, parse_math=False)
    notes = [f"{row.rise:+,.0%},  q = {row.q_value:.2g}" for row in shown.itertuples()]
    ax.secondary_yaxis("right").set_yticks(range(len(shown)), notes)
    part = f"{len(shown)} of {len(table):,}" if len(table) > most else f"All {len(table)}"
    ax.set(ylim=(len(shown) - 0.4, -0.6), title=f"{part} series, strongest evidence first")
    date_ticks(ax.xaxis, pd.Index([local(row) for row in shown["t2"]]))
    legend_below(figure, [ax], columns=4)
    return figure
