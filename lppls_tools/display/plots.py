"""Draw the posterior of the start, and the test."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lppls_core.display.style import (
    DATA,
    FAINT,
    PURPLE,
    RED,
    date_ticks,
    legend_below,
    local,
    price_axis,
    styled,
)
from lppls_core.prices.dates import Label, label_text

from .words import p_text

INTERVAL = "90% credible interval"


def draw_posterior(
    upper: Axes, lower: Axes, posterior: pd.Series, tau: Label, ends: tuple[Label, Label], t2: Label
) -> None:
    """The posterior in the lower half of a panel, and τ and its interval through both."""
    look: dict[str, Any] = {"color": PURPLE, "linewidth": 0}
    starts = local(posterior.index)
    half = np.minimum(np.diff(starts), 2 * np.median(np.diff(starts))) / 2  # no bar spans a gap
    edges = np.column_stack([starts - np.append(half[0], half), starts + np.append(half, half[-1])])
    heights = np.column_stack([posterior, np.zeros(len(starts))])
    lower.fill_between(edges.ravel(), heights.ravel(), step="post", alpha=0.6, **look)
    lower.set(ylabel="probability", ylim=(0, None))
    date_ticks(lower.xaxis, posterior.index)
    for ax in (upper, lower):
        ax.axvspan(*local(ends), alpha=0.1, label=INTERVAL, **look)
        ax.axvline(local(tau), color=PURPLE, linestyle="--", label="τ, the posterior's median")
        ax.axvline(local(t2), color=DATA, linewidth=0.8, label="t2")
    upper.set_title(f"τ = {label_text(tau)}   t2 = {label_text(t2)}")


def draw_interval(
    ax: Axes,
    prices: pd.Series,
    tau: Label,
    interval: tuple[Label, Label],
    starts: pd.Index,
    colour: str = RED,
) -> Axes:
    """The scanned price with τ in this colour, the credible interval and the posterior."""
    ax.axvspan(*local(interval), color=PURPLE, alpha=0.1, linewidth=0, label=INTERVAL)
    edges = prices.index[np.linspace(0, len(prices) - 1, 41).round().astype(int)].unique()
    bins = np.clip(edges.searchsorted(starts, side="right") - 1, 0, len(edges) - 2)
    shares = np.bincount(bins, minlength=len(edges)) / len(bins)
    look: dict[str, Any] = {"step": "post", "color": PURPLE, "alpha": 0.5, "linewidth": 0}
    by_height = ax.get_xaxis_transform()
    label = "posterior of the start"
    ax.fill_between(local(edges), shares, transform=by_height, label=label, **look)
    ax.plot(local(prices.index), prices, color=DATA, linewidth=0.7)
    ax.axvline(local(tau), color=colour, linestyle="--", label="τ")
    price_axis(ax)
    date_ticks(ax.xaxis, prices.index, most=6)
    return ax


@styled
def assessment_figure(
    draw: Callable[[Axes], Axes], surrogates: np.ndarray, statistic: float, p_value: float
) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), width_ratios=[2, 1])
    draw(left).set_title("Where the bubble may have started")
    right.hist(surrogates, 30, color=FAINT, label="bootstrap samples, with no bubble")
    right.axvline(statistic, color=DATA, label="these prices")
    right.set(title=p_text(p_value), xlabel="the test's statistic", ylabel="samples")
    legend_below(figure, [left, right], columns=5)
    return figure
