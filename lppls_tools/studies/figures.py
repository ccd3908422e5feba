"""The figures of notebooks 08 to 10 that are too long to draw in a cell."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lppls_core.display.style import (
    BLUE,
    DATA,
    FAINT,
    GREEN,
    PURPLE,
    RED,
    date_ticks,
    legend_below,
    price_axis,
    styled,
)
from lppls_core.replication import panels

from ..assessment import Assessment
from ..display.words import p_text
from ..rules.result import Inception
from . import simulate, trust
from .real_panels import Panel

COLORS = {trust.BAYESIAN: PURPLE, trust.STATED: RED, trust.ORIGIN: RED, "χ²np": GREEN}
PRINTED: dict[str, Any] = {"color": BLUE, "markerfacecolor": "none", "markeredgewidth": 1.6}


def _panel_grid(keys: list[Panel], title: str) -> tuple[Figure, list[Axes]]:
    """A row per index and a column per t2."""
    rows = len(keys) // 4
    figure, axes = plt.subplots(rows, 4, figsize=(11, 2.3 * rows + 0.9))
    figure.suptitle(title)
    for ax, (series, t2) in zip(axes.flat, keys, strict=True):
        ax.set_title(f"{panels.NAMES[series]}, t2 = {t2.date()}")
    return figure, list(axes.flat)


@styled
def stability(scans: Mapping[Panel, Inception]) -> Figure:
    """The paper's τ against the longest window scanned, in each real panel."""
    several = sum(len(result.persistent_dates) > 1 for result in scans.values())
    title = (
        f"In {several} of {len(scans)} panels, the length of the scan picks among several starts"
    )
    figure, axes = _panel_grid(list(scans), title)
    for ax, ((series, t2), result) in zip(axes, scans.items(), strict=True):
        taus = result.stability
        earliest = result.windows.set_index("dt")["t1"].loc[taus.index[0] :]
        ax.fill_between(
            earliest.index, earliest, earliest.min(), color="0.92", label="before the scan begins"
        )
        ax.plot(taus, ".", color=RED, markersize=4, label="τ from a scan of this length")
        longest = dict(panels.inputs(series))[t2]
        printed = panels.printed(series)["tau"][t2]
        label = "the paper's own scan, and the τ that it prints"
        ax.plot(longest, printed, "o", markersize=10, label=label, **PRINTED)
        date_ticks(ax.yaxis, pd.Index(taus), most=8)
    for ax in axes[::4]:
        ax.set_ylabel("start date τ")
    for ax in axes[-4:]:
        ax.set_xlabel("longest window (calendar days)")
    legend_below(figure, axes, columns=3)
    return figure


@styled
def intervals(verdicts: Mapping[Panel, Assessment]) -> Figure:
    """Each real panel's prices, with the posterior of the start and the test's p-value."""
    widths = [last - first for first, last in (each.interval for each in verdicts.values())]
    wide = sum(width.days > 2 * 365 for width in widths)
    title = f"{wide} of the {len(widths)} credible intervals are more than two years wide"
    figure, axes = _panel_grid(list(verdicts), title)
    for ax, verdict in zip(axes, verdicts.values(), strict=True):
        verdict.draw(ax)
        ax.set(title=f"{ax.get_title('left')}\n{p_text(verdict.p_value)}", ylabel="")
    for ax in axes[::4]:
        ax.set_ylabel("price (log scale)")
    legend_below(figure, axes, columns=4)
    return figure


@styled
def planted_examples() -> Figure:
    """One series of each family: a row per kind of bubble, and a column per lead-in."""
    figure, axes = plt.subplots(4, 4, figsize=(10, 6.6), sharex=True)
    figure.suptitle("One simulated series of each of the sixteen families")
    for seed, ax in enumerate(axes.flat):
        series = simulate.realistic(seed)
        ax.plot(np.log(series.prices), color=DATA, linewidth=0.6)
        ax.axvline(series.start, color=BLUE, label="planted start")
        row, column = divmod(seed, 4)
        if row == 0:
            ax.set_title(f"lead-in: {series.lead_in}")
        if row == 3:
            ax.set_xlabel("trading day")
        if column == 0:
            ax.set_ylabel(f"{series.bubble}\nln P")
    legend_below(figure, list(axes.flat), columns=1)
    return figure


@styled
def calibration() -> Figure:
    """The credible interval and the fixed one, on the first six series of each family."""
    table = trust.read("contest")[: 6 * len(simulate.FAMILIES)]
    figure, axes = plt.subplots(1, 2, figsize=(9, 4.2), sharex=True, sharey=True)
    figure.suptitle("The credible interval misses about as seldom as a fixed one, and is narrower")
    titles = {trust.BAYESIAN: "90% credible interval", trust.GUESS: "Fixed interval"}
    rank = np.arange(len(table))
    for ax, (rule, title) in zip(axes, titles.items(), strict=True):
        width = table[f"last {rule}"] - table[f"first {rule}"]
        series = table.loc[width.sort_values(kind="stable").index]
        first = series[f"first {rule}"] - series["start"]
        last = series[f"last {rule}"] - series["start"]
        held = trust.holds(series, rule).to_numpy()
        ax.hlines(rank[held], first[held], last[held], color=FAINT, label="contains the start")
        ax.hlines(rank[~held], first[~held], last[~held], color=DATA, label="misses it")
        ax.axvline(0, color=BLUE, label="planted start")
        ax.set(title=title, xlabel="trading days after the planted start", yticks=[])
    axes[0].set_ylabel(f"{len(table)} simulated series, the widest on top")
    legend_below(figure, list(axes), columns=3)
    return figure


@styled
def rule_errors() -> Figure:
    """Each rule's median error over the sixteen families, with two standard errors either way."""
    errors = trust.read("contest")[list(trust.RULES.values())].abs()
    medians = errors.median().sort_values()
    margins = 2 * errors.apply(trust.median_error)[medians.index]
    colors = [COLORS.get(rule, FAINT) for rule in medians.index]

    figure, ax = plt.subplots(figsize=(8, 3.8))
    bars = ax.barh(medians.index, medians, height=0.65, xerr=margins, color=colors, ecolor=DATA)
    ax.bar_label(bars, fmt="{:.0f}", padding=4)
    ax.invert_yaxis()
    ax.tick_params(axis="y", labelsize=9, length=0)
    ax.set_title("χ²λ more than halves the error of χ²np, but other rules come closer")
    ax.set_xlabel(f"median error on {len(errors):,} simulated bubbles (trading days)")
    return figure


@styled
def error_measures(prices: pd.Series, tables: Mapping[str, pd.DataFrame], title: str) -> Figure:
    """The price, and beneath it ``confidence_pos`` under each measure of a fit's price error."""
    heights = [2] + [1] * len(tables)
    figure, axes = plt.subplots(len(heights), figsize=(8, 5), sharex=True, height_ratios=heights)
    for ax, (name, table) in zip(axes[1:], tables.items(), strict=True):
        ax.fill_between(table.index, table["confidence_pos"], step="mid", color=RED, linewidth=0)
        ax.set(title=f"The indicator, if a fit's {name} price error must be at most 5%")
        ax.set_ylabel("confidence")
        ax.sharey(axes[1])
    axes[0].plot(prices.loc[table.index[0] : table.index[-1]], color=DATA)
    axes[0].set_title(title)
    price_axis(axes[0])
    date_ticks(axes[-1].xaxis, table.index, most=12)
    return figure
