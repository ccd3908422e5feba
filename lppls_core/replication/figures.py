"""The paper's six figures, and the pictures that compare them with ours."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import released
from ..display import style
from ..display.plots import panel_axes
from ..display.style import BLUE, DATA, FAINT, GREEN, RED, styled
from . import panels
from .regression import Experiment

COSTS = {"chi2": ("χ²", BLUE), "chi2_np": ("χ²np", GREEN), "chi2_lambda": ("χ²λ", RED)}
FIRST_YEAR = {"synthetic": "1910", "sp500": "1980", "ibovespa": "1997", "ssec": "1997"}  # Figure 2


def draw_mean_costs(ax: Axes, curves: pd.DataFrame) -> None:
    for shift, (name, (symbol, color)) in enumerate(COSTS.items()):
        best = curves["N"][curves[name].idxmin()]
        bars: dict[str, Any] = {"errorevery": (2 * shift, 6), "elinewidth": 0.6}
        label = f"{symbol}, minimum at N = {best}"
        ax.errorbar(
            curves["N"], curves[name], curves[f"{name}_sd"], color=color, label=label, **bars
        )
        ax.axvline(best, color=color, linestyle=(4 * shift, (4, 4)))  # dashes interleave
    ax.invert_xaxis()


@styled
def regression(experiment: Experiment) -> Figure:
    """Figure 1."""
    figure, ax = plt.subplots(figsize=(8, 5.6))
    sizes = np.arange(len(experiment.example), 0, -1)
    data = style.unit_scaled(experiment.example)
    ax.plot(sizes, data, "o", color="0.5", markerfacecolor="none", label="one simulated series")
    draw_mean_costs(ax, experiment.curves())
    ax.set_xlabel("window size N (the window shrinks to the right)")
    runs = len(experiment.costs["chi2"])
    ax.set(ylabel="data and costs, scaled", ylim=(-0.08, 1.6), yticks=np.linspace(0, 1, 6))
    ax.set_title(f"Regression with a change of slope: mean and standard deviation of {runs:,} runs")
    inset = ax.inset_axes((0.58, 0.71, 0.32, 0.25))
    draw_mean_costs(inset, experiment.curves().query("N <= 100"))
    inset.set_title("N ≤ 100", fontsize=8, pad=2)
    style.legend_below(figure, [ax], columns=4)
    return figure


def _mark_start(axes: list[Axes], date: Any) -> None:
    for ax in axes if date is not None else []:
        ax.axvline(date, color=BLUE, linewidth=3, alpha=0.35, label="true start")


@styled
def overview(prices: Mapping[str, pd.Series], true_start: Any = None) -> Figure:
    """Figure 2. ``true_start`` is marked on the first series."""
    figure, axes = plt.subplots(len(prices), figsize=(5.5, 1.5 * len(prices)), squeeze=False)
    for ax, (series, closes) in zip(axes.flat, prices.items(), strict=True):
        shown = np.log(closes.loc[FIRST_YEAR[series] : "2016"])
        ax.plot(shown, color=DATA, linewidth=0.7)
        for t2, _ in panels.inputs(series):
            ax.axvline(t2, color=RED, linestyle="--", label="the paper's t2")
        ax.set(title=panels.NAMES[series], ylabel="ln P")
        style.date_ticks(ax.xaxis, shown.index, most=10)
    _mark_start(figure.axes[:1], true_start)
    style.legend_below(figure, figure.axes, columns=2)
    return figure


@styled
def four_panels(
    series: str, protocol: str, results: panels.Results, true_start: Any = None
) -> Figure:
    """Figures 3 to 6: a panel for each t2, with the fit continued past tc as the paper draws it."""
    printed = panels.printed(series)["tau"]
    rows = (len(results) + 1) // 2
    height = 3 * rows + 0.9  # inches
    # These margins are set by hand, because finding them takes longer than drawing the figure.
    figure = plt.figure(figsize=(9, height), layout="none")
    margins: dict[str, Any] = {"left": 0.07, "right": 0.99, "wspace": 0.17, "hspace": 0.24}
    margins |= {"bottom": 0.95 / height, "top": 1 - 0.6 / height}
    grid = figure.add_gridspec(rows, min(len(results), 2), **margins)
    for k, (t2, result) in enumerate(results.items()):
        upper, lower = panel_axes(figure, grid[k])
        result.draw(upper, lower, past_tc=True)
        style.ln_axis(upper)
        if t2 in printed.index:
            top: dict[str, Any] = {"transform": lower.get_xaxis_transform(), "clip_on": False}
            lower.plot(printed[t2], 1, "v", color=BLUE, markersize=7, label="τ in the paper", **top)
    _mark_start(figure.axes, true_start)
    figure.suptitle(f"{panels.NAMES[series]}, {panels.protocol_name(protocol, results)} protocol")
    style.legend_below(figure, figure.axes, columns=4)
    return figure


@styled
def verdict(table: pd.DataFrame) -> Figure:
    """Our τ and λ against the printed ones, for all panels and both protocols."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 5.4), sharey=True)
    band = {"color": BLUE, "alpha": 0.15, "linewidth": 0, "label": "counts as a match"}
    left.axvspan(-panels.TAU_DAYS, panels.TAU_DAYS, **band)
    right.axvspan(1 - panels.LAMBDA_SHARE, 1 + panels.LAMBDA_SHARE, **band)
    for name, marker, color, face in (("stated", "s", DATA, "none"), ("published", "o", RED, RED)):
        rows = table[table["protocol"] == name].reset_index()
        for ax, column in ((left, "days_off"), (right, "lam_ratio")):
            look = {"color": color, "markerfacecolor": face, "label": f"{name} protocol"}
            ax.plot(rows[column], rows.index, marker, markersize=5, **look)
    names = rows["series"].map(panels.NAMES).str.replace(r" bubble.*", "", regex=True)
    left.set_yticks(rows.index, names + "  " + rows["t2"].dt.strftime("%Y-%m-%d"))
    left.invert_yaxis()
    left.set_xscale("symlog", linthresh=30)
    left.margins(x=0.04)
    left.minorticks_off()
    ticks = [-1000, -100, -15, 0, 15, 100, 1000]
    left.set_xticks(ticks, [f"{tick:,}".replace("-", "−") for tick in ticks])
    left.set(title="Start date τ", xlabel="ours less printed (days, log scale beyond 30)")
    right.set(title="Trend λ", xscale="log", xlabel="ours / printed (log scale)")
    right.xaxis.set_major_formatter("{x:g}")
    for ax in (left, right):
        for boundary in np.flatnonzero(names != names.shift())[1:]:
            ax.axhline(boundary - 0.5, color=FAINT, linewidth=0.6)
    style.legend_below(figure, figure.axes, columns=3)
    return figure


__getattr__ = released.forward(__name__)
