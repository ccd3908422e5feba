"""The figures of notebooks 08 to 10."""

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
    styled,
)
from lppls_core.replication import panels, store

from ..assessment import Assessment
from ..display.words import p_text
from ..rules.result import Inception
from . import simulate, trust

COLORS = {"likelihood": PURPLE, "χ²λ": RED, "χ²np": GREEN}  # by the first word of a rule's name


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
        verdict.draw(ax).set_title(f"{ax.get_title('left')}\n{p_text(verdict.p_value)}")
    legend_below(figure, axes, columns=3)
    return figure


@styled
def planted_examples() -> Figure:
    """One series of each family: a row per kind of bubble, and a column per lead-in."""
    figure, axes = plt.subplots(4, 4, figsize=(12, 7.5), sharex=True)
    for seed, ax in enumerate(axes.flat):
        bubble = simulate.realistic(seed)
        ax.plot(np.log(bubble.prices), color=DATA, linewidth=0.6)
        ax.axvline(bubble.start, color=BLUE, label="planted start (simulated ln P against the row)")
        ax.set_title(f"{bubble.bubble}; {bubble.lead_in}")
    legend_below(figure, list(axes.flat), columns=1)
    return figure


@styled
def calibration() -> Figure:
    """The likelihood rule's interval and the fixed one, on the first 96 bubbles of the contest."""
    rows = store.read_table("montecarlo/contest")[:96]
    figure, axes = plt.subplots(1, 2, figsize=(10, 4), sharex=True, sharey=True)
    intervals = {"Likelihood rule": "", "Fixed, whatever the prices": " constant guess"}
    for ax, (name, rule) in zip(axes, intervals.items(), strict=True):
        ends = rows[[f"first{rule}", f"last{rule}"]].sub(rows["start"], axis=0).to_numpy()
        first, last = ends[np.argsort(ends[:, 1] - ends[:, 0], kind="stable")].T
        held, rank = (first <= 0) & (last >= 0), np.arange(len(rows))
        ax.hlines(rank[held], first[held], last[held], color=FAINT, label="holds the start")
        ax.hlines(rank[~held], first[~held], last[~held], color=DATA, label="misses it")
        ax.axvline(0, color=BLUE, label="planted start")
        ax.set(title=f"{name}: 90% intervals (simulated)", xlabel="rows from the start")
    axes[0].set_ylabel("series, by width")
    legend_below(figure, list(axes), columns=3)
    return figure


@styled
def rule_errors() -> Figure:
    """Each rule's median error in each family, with two standard errors on either side."""
    table = trust.rule_errors("contest").query("rule != 'without LPPLS'")
    order = table.groupby("rule")["error"].median().sort_values(ascending=False).index
    colors = [COLORS.get(rule.split()[0], DATA) for rule in order]
    figure, axes = plt.subplots(4, 4, figsize=(12, 8), sharex=True, sharey=True)
    families = table.groupby(["bubble", "lead_in"], sort=False)
    for ax, ((bubble, lead_in), rows) in zip(axes.flat, families, strict=True):
        errors = rows.groupby("rule")["error"]
        median, margin = errors.median()[order], 2 * errors.agg(trust.median_error)[order]
        ax.hlines(order, median - margin, median + margin, color=colors)
        ax.scatter(median, order, color=colors, s=18)
        ax.set(title=f"{bubble}; {lead_in}", xlim=(0, 850))
    figure.supxlabel("median error in rows on simulated bubbles, ± 2 standard errors", fontsize=10)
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
