"""The paper's six figures."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import validation
from ..display import style
from ..display.plots import panel_axes
from ..display.style import BLUE, DATA, GREEN, RED, styled
from ..protocol import CLOCKS, SCALES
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
    """Figure 1: the mean costs of an experiment from `regression.run`, over one of its series."""
    figure, ax = plt.subplots(figsize=(6.6, 5.2))
    sizes = np.arange(len(experiment.example), 0, -1)
    data = style.unit_scaled(experiment.example)
    ax.plot(sizes, data, "o", color="0.5", markerfacecolor="none", label="one simulated series")
    draw_mean_costs(ax, experiment.curves())
    ax.set_xlabel("window size N (the window shrinks to the right)")
    runs = len(experiment.costs["chi2"])
    ax.set(ylabel="data and costs, scaled", ylim=(-0.08, 1.6), yticks=np.linspace(0, 1, 6))
    ax.set_title(f"Regression with a change of slope: mean and standard deviation of {runs:,} runs")
    inset = ax.inset_axes((0.62, 0.71, 0.29, 0.25))
    draw_mean_costs(inset, experiment.curves().query("N <= 100"))
    inset.set_title("N ≤ 100", fontsize=8, pad=4)
    style.legend_below(figure, [ax], columns=2)
    return figure


def _mark_start(axes: list[Axes], date: Any) -> None:
    for ax in axes if date is not None else []:
        ax.axvline(date, color=BLUE, linewidth=3, alpha=0.35, label="true start")


@styled
def overview(prices: Mapping[str, pd.Series], true_start: Any = None) -> Figure:
    """Figure 2: the paper's series, each with its four t2.

    Parameters
    ----------
    prices
        The closes of each series, under its name in `panels.NAMES`.
    true_start
        A date to mark on the first series.
    """
    figure, axes = plt.subplots(len(prices), figsize=(6.6, 1.4 * len(prices)), squeeze=False)
    for ax, (series, closes) in zip(axes.flat, prices.items(), strict=True):
        validation.choice("series", series, panels.NAMES)
        shown = np.log(closes.loc[FIRST_YEAR[series] : "2016"])
        ax.plot(shown, color=DATA, linewidth=0.7)
        for t2, _ in panels.inputs(series):
            ax.axvline(t2, color=RED, linestyle="--", label="the paper's t2")
        ax.set(title=panels.NAMES[series], ylabel="ln P")
        style.date_ticks(ax.xaxis, shown.index, most=10)
    _mark_start(figure.axes[:1], true_start)
    style.legend_below(figure, figure.axes, columns=2)
    return figure


def _title(series: str, protocol: str, results: panels.Results) -> str:
    """The name of the protocol if it is the paper's, and otherwise what was fitted."""
    name = panels.NAMES.get(series, series)
    if panels.protocol_name(protocol, results, series) != "changed":
        return f"{name}, {protocol} protocol"
    used = max((result.protocol for result in results.values()), key=lambda each: each.longest)
    windows = f"windows of up to {used.longest:,} {CLOCKS[used.clock]}"
    return f"{name}, your settings: {SCALES[used.scale]} in {windows}"


@styled
def four_panels(
    series: str, protocol: str, results: panels.Results, true_start: Any = None
) -> Figure:
    """Figures 3 to 6: a panel for each t2, with the fit continued past tc as the paper draws it.

    Parameters
    ----------
    series
        Any name. Where the paper has a panel of this series and t2, its printed τ is marked.
    protocol
        The protocol's name, for the title. The title says "published" only of the paper's own
        dates, windows and choices.
    results
        The result of `find_inception` at each t2, of which there may be any number.
    true_start
        A date to mark in every panel.

    Examples
    --------
    >>> import lppls_core as lc
    >>> result = lc.find_inception(panels.load("sp500"), "2000-01-01", lc.Protocol.published(400))
    >>> four_panels("mine", "published", {result.t2: result}).get_suptitle()
    'mine, your settings: ln ln P in windows of up to 400 calendar days'
    """
    printed = panels.printed(series)["tau"]
    rows = (len(results) + 1) // 2
    height = 3 * rows + 0.9  # inches
    # These margins are set by hand, because finding them takes longer than drawing the figure.
    figure = plt.figure(figsize=(7.4, height), layout="none")
    margins: dict[str, Any] = {"left": 0.08, "right": 0.98, "wspace": 0.22, "hspace": 0.24}
    margins |= {"bottom": 0.95 / height, "top": 1 - 0.6 / height}
    grid = figure.add_gridspec(rows, min(len(results), 2), **margins)
    for k, (t2, result) in enumerate(results.items()):
        upper, lower = panel_axes(figure, grid[k])
        result.draw(upper, lower, past_tc=True)
        style.ln_axis(upper)
        upper.set_title(upper.get_title("left"), fontsize=8.5)
        if t2 in printed.index:
            top: dict[str, Any] = {"transform": lower.get_xaxis_transform(), "clip_on": False}
            lower.plot(printed[t2], 1, "v", color=BLUE, markersize=7, label="τ in the paper", **top)
    _mark_start(figure.axes, true_start)
    figure.suptitle(_title(series, protocol, results))
    style.legend_below(figure, figure.axes, columns=4)
    return figure
