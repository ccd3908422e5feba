"""The figures of notebooks 08 and 09."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..display.style import BLUE, DATA, FAINT, GREEN, RED, date_ticks, legend_below, styled
from ..method.inception import Inception
from ..replication import panels, store
from ..trust.assessment import Assessment
from . import simulate, trust


def _panel_grid(keys: list[trust.Panel]) -> tuple[Figure, list[Axes]]:
    """A row per index and a column per t2."""
    rows = len(keys) // 4
    figure, axes = plt.subplots(rows, 4, figsize=(12, 2.6 * rows + 0.4))
    for ax, (series, t2) in zip(axes.flat, keys, strict=True):
        ax.set_title(f"{panels.NAMES[series]}, t2 = {t2.date()}")
    return figure, list(axes.flat)


@styled
def stability(scans: Mapping[trust.Panel, Inception]) -> Figure:
    figure, axes = _panel_grid(list(scans))
    for ax, ((series, t2), result) in zip(axes, scans.items(), strict=True):
        paper = dict(panels.inputs(series))[t2], panels.printed(series)["tau"][t2]
        look: dict[str, Any] = {"markerfacecolor": "none", "markersize": 9, "markeredgewidth": 1.4}
        result.draw_stability(ax).plot(
            *paper, "v", color=BLUE, label="the paper's longest window and τ", **look
        )
    legend_below(figure, axes, columns=3)
    return figure


@styled
def intervals(verdicts: Mapping[trust.Panel, Assessment]) -> Figure:
    figure, axes = _panel_grid(list(verdicts))
    for ax, verdict in zip(axes, verdicts.values(), strict=True):
        verdict.draw(ax).set_xlabel(f"p = {verdict.p_value:.3f}")
    legend_below(figure, axes, columns=3)
    return figure


@styled
def planted_examples() -> Figure:
    figure, axes = plt.subplots(1, 4, figsize=(12, 2.7))
    for ax, seed in zip(axes, range(1, len(simulate.CELLS), len(simulate.MATURITIES)), strict=True):
        bubble = simulate.planted(seed)
        ax.plot(np.log(bubble.prices), color=DATA, linewidth=0.6)
        ax.axvline(bubble.start, color=BLUE, label="planted start (simulated prices)")
        ax.set(title=f"{bubble.noise} noise, {bubble.lead_in}", xlabel="row", ylabel="ln P")
    legend_below(figure, list(axes), columns=1)
    return figure


@styled
def calibration() -> Figure:
    """The intervals of the planted bubbles, and the distributions of the p-value."""
    planted, free = (store.read_table(f"montecarlo/{name}") for name in ("planted", "bubble_free"))
    figure, axes = plt.subplots(1, 3, figsize=(12, 4))
    for ax, (noise, rows) in zip(axes, planted.groupby("noise", sort=False), strict=False):
        ends = rows[["first", "last"]].sub(rows["start"], axis=0).to_numpy()
        first, last = ends[np.argsort(ends[:, 1] - ends[:, 0], kind="stable")].T
        held, rank = (first <= 0) & (last >= 0), np.arange(len(rows))
        ax.hlines(rank[held], first[held], last[held], color=FAINT, label="holds the start")
        ax.hlines(rank[~held], first[~held], last[~held], color=RED, label="misses it")
        ax.axvline(0, color=BLUE, label="planted start")
        ax.set(title=f"90% intervals, {noise} noise (simulated)", xlabel="rows from the start")
        ax.set(xlim=(-1350, 1350), ylabel="series, by width")
        axes[2].ecdf(
            rows["p_value"],
            color=RED,
            linestyle="-" if noise == "white" else "--",
            label=f"bubble, {noise} noise",
        )
    axes[2].ecdf(free["p_value"], color=DATA, label="no bubble")
    axes[2].plot([0, 1], [0, 1], ":", color=FAINT)
    axes[2].set(title="p-values (simulated)", xlabel="level", ylabel="share of series rejected")
    legend_below(figure, list(axes), columns=6)
    return figure


@styled
def rule_errors() -> Figure:
    table = trust.rule_errors().assign(error=lambda rows: rows["error"].abs())
    order = table.groupby("rule")["error"].median().sort_values(ascending=False).index
    figure, axes = plt.subplots(1, 4, figsize=(12, 3.2), sharex=True, sharey=True)
    for ax, ((noise, lead_in), rows) in zip(
        axes, table.groupby(["noise", "lead_in"], sort=False), strict=True
    ):
        median, p90 = (rows.groupby("rule")["error"].quantile(q)[order] for q in (0.5, 0.9))
        colors = [RED if "paper" in rule else GREEN if rule == "χ²np" else DATA for rule in order]
        ax.hlines(order, median, p90, color=colors)
        ax.scatter(median, order, color=colors, s=22)
        ax.scatter(p90, order, color=colors, marker="|")
        ax.set(title=f"{noise} noise, {lead_in}", xlabel="error in rows")
    figure.suptitle(
        "Error of each rule on simulated bubbles: median (dot) to 90th percentile (bar)"
    )
    return figure


@styled
def error_measures(prices: pd.Series, tables: Mapping[str, pd.DataFrame], title: str) -> Figure:
    """Log price, and beneath it ``confidence_pos`` under each way to aggregate the price error."""
    figure, (upper, lower) = plt.subplots(2, figsize=(9, 4.4), sharex=True)
    for (name, table), color in zip(tables.items(), (RED, BLUE), strict=True):
        lower.fill_between(
            table.index,
            table["confidence_pos"],
            step="mid",
            color=color,
            label=f"{name} price error at most 5%",
        )
    upper.plot(np.log(prices.loc[table.index[0] : table.index[-1]]), color=DATA)
    upper.set(title=title, ylabel="ln P")
    lower.set_ylabel("confidence (B < 0)")
    date_ticks(lower.xaxis, table.index, most=12)
    legend_below(figure, [lower], columns=2)
    return figure
