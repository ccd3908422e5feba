"""Draw the paper's panel: the price and the fit, above the costs of all the windows."""

import textwrap
from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..fit import Fit
from ..prices.dates import Label, label_text
from . import style
from .style import DATA, FAINT, GREEN, RED, local, styled

BEYOND = 0.25  # how far a panel runs past t2, as a share of the longest window


def draw_prices(ax: Axes, prices: pd.Series, fit: Fit, longest: int) -> None:
    """The price from the start of the ``longest`` window, faint after t2."""
    first = fit.clock.starts(np.array([longest]))[0]
    last = fit.clock.labels([BEYOND * longest])[0]
    t2 = fit.prices.index[-1]
    shown = style.drawable(prices.loc[first:last])
    past, later = shown.loc[:t2], shown.loc[t2:]
    if len(later) > 1:
        ax.plot(local(later.index), later, color=FAINT, linewidth=0.8, label="price after t2")
    ax.plot(local(past.index), past, color=DATA, linewidth=0.9, label="price up to t2")
    style.price_axis(ax)
    ax.tick_params(labelbottom=False)


def draw_fit(ax: Axes, fit: Fit, longest: int, past_tc: bool) -> None:
    """The fitted price up to t2 and beyond it. It may widen the prices' range only a little."""
    width = BEYOND * longest
    reach = width if past_tc else np.clip(fit.lead, 0, width)
    with np.errstate(over="ignore"):
        curve = fit.log_prices(fit.prices.index)
        beyond = fit.log_prices(fit.clock.labels(np.linspace(0, reach, 300)))
    low, high = np.log(ax.dataLim.intervaly)
    span = high - low
    bottom = np.clip(beyond.min(), low - 0.2 * span, low) - 0.05 * span
    top = np.clip(beyond.max(), high, high + 0.2 * span) + 0.05 * span
    ax.set_ylim(np.exp(bottom), np.exp(top))
    # Far outside the axes, the curve's price could overflow.
    curve, beyond = (np.exp(part.clip(low - 9 * span, high + 9 * span)) for part in (curve, beyond))
    ax.plot(local(curve.index), curve, color=RED, linewidth=1.5, label="LPPLS fit on [τ, t2]")
    label = "fit, continued (no forecast)"
    ax.plot(local(beyond.index), beyond, ":", color=RED, linewidth=1.4, label=label)


def mark_tc(ax: Axes, fit: Fit, longest: int) -> None:
    """A line at tc, if the data determine it and it lies inside the panel."""
    if fit.lead <= BEYOND * longest and "tc" not in fit.on_bound:
        label = "tc, where the model ends"
        ax.axvline(local(fit.tc), color=RED, linestyle="-.", linewidth=0.7, label=label)


def draw_costs(ax: Axes, windows: pd.DataFrame) -> None:
    """Both costs, each stretched to [0, 1], at the date where their window starts."""
    starts = pd.Index(windows["t1"])
    look: dict[str, Any] = {"markerfacecolor": "none", "markersize": 4 if len(starts) < 150 else 2}
    for column, marker, color, label in (
        ("chi2_np", "o", GREEN, "χ²np"),
        ("chi2_lambda", "^", RED, "χ²λ"),
    ):
        costs = style.unit_scaled(windows[column])
        ax.plot(
            local(starts), costs, marker=marker, color=color, linewidth=0.6, label=label, **look
        )
    ax.set(ylabel="cost, scaled", yticks=[0, 0.5, 1], ylim=(-0.08, 1.08))
    style.date_ticks(ax.xaxis, starts)


def mark_dates(
    upper: Axes, lower: Axes, tau: Label, tau_np: Label, t2: Label, lam: float, chosen: str
) -> None:
    """Lines through both halves of a panel, and its title. ``chosen`` is τ's label."""
    for ax in (upper, lower):
        ax.axvline(local(tau), color=RED, linestyle="--", label=chosen)
        ax.axvline(local(tau_np), color=GREEN, linestyle=":", label="minimum of χ²np")
        ax.axvline(local(t2), color=DATA, linewidth=0.8, label="t2")
    upper.set_title(f"τ = {label_text(tau)}   t2 = {label_text(t2)}   λ = {lam:.2e}")


def panel_axes(figure: Figure, cell: Any) -> tuple[Axes, Axes]:
    """The two axes of a panel, in one cell of a grid."""
    grid = cell.subgridspec(2, 1, height_ratios=[2, 1], hspace=0.08)
    upper = figure.add_subplot(grid[0])
    return upper, figure.add_subplot(grid[1], sharex=upper)


@styled
def panel_figure(draw: Callable[[Axes, Axes], None], heading: Any) -> Figure:
    figure = plt.figure(figsize=(7.5, 5.4))
    draw(*panel_axes(figure, figure.add_gridspec()[0]))
    if heading:
        figure.suptitle("\n".join(textwrap.fill(line, 88) for line in str(heading).splitlines()))
    style.legend_below(figure, figure.axes, columns=4)
    return figure
