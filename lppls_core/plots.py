"""Draw one result: the paper's panel, and τ's stability."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .labels import Label, label_text
from .protocol import CLOCKS
from .style import (
    BLUE,
    DATA,
    FAINT,
    GREEN,
    ORANGE,
    RED,
    date_ticks,
    legend_below,
    local,
    styled,
    unit_scaled,
)

if TYPE_CHECKING:
    from .assessment import Assessment
    from .inception import Inception

BEYOND = 0.25  # how far a panel runs past t2, as a share of the longest window


def draw_panel(upper: Axes, lower: Axes, result: "Inception", printed: Label = None) -> None:
    """Log price and the chosen fit above; both costs below, on the same dates."""
    clock, windows, fit = result._sample.clock, result.windows, result.fit
    start, end = windows["t1"].iloc[-1], clock.labels([BEYOND * windows["dt"].iloc[-1]])[0]
    shown = np.log(result.prices[result.prices > 0].loc[start:end])
    past, later = shown.loc[: result.t2], shown.loc[fit.prices.index[-1] :]
    upper.plot(local(later.index), later, color=FAINT, linewidth=0.8, label="ln P after t2")
    upper.plot(local(past.index), past, color=DATA, linewidth=0.9, label="ln P up to t2")
    margin = np.ptp(shown.to_numpy())
    ahead = clock.labels(np.linspace(0, clock.time([end])[0], 300))
    with np.errstate(over="ignore", divide="ignore"):
        curve, beyond = np.log(fit.predict()), np.log(fit.predict(ahead))
    upper.set_ylim(
        max(min(shown.min(), beyond.min()), shown.min() - 0.2 * margin) - 0.05 * margin,
        min(max(shown.max(), beyond.max()), shown.max() + 0.2 * margin) + 0.05 * margin,
    )
    upper.plot(local(curve.index), curve, color=RED, linewidth=1.5, label="LPPLS fit on [τ, t2]")
    upper.plot(local(ahead), beyond, ":", color=RED, linewidth=1.4, label="fit, continued")

    valid = windows[windows["valid"]]
    hollow: dict[str, Any] = {"markerfacecolor": "none", "markersize": 4 if len(valid) < 150 else 2}
    for column, marker, color, label in (
        ("chi2_np", "o", GREEN, "χ²np"),
        ("chi2_lambda", "^", RED, "χ²λ"),
    ):
        lower.plot(
            local(valid["t1"]),
            unit_scaled(valid[column]),
            marker,
            color=color,
            label=label,
            **hollow,
        )
    rule = result.protocol.rule
    chosen = "τ, minimum of χ²λ" if rule == "lagrange" else f"τ, {rule.replace('_', ' ')}"
    for ax in (upper, lower):
        ax.axvline(local(result.tau), color=RED, linestyle="--", label=chosen)
        ax.axvline(local(result.tau_np), color=GREEN, linestyle=":", label="minimum of χ²np")
        ax.axvline(local(result.t2), color=DATA, linewidth=0.8, label="t2")
    if printed is not None:
        at_top: dict[str, Any] = {"transform": lower.get_xaxis_transform(), "clip_on": False}
        lower.plot(
            local(printed), 1, "v", color=BLUE, markersize=7, label="τ in the paper", **at_top
        )
    upper.set_title(
        f"τ = {label_text(result.tau)}   t2 = {label_text(result.t2)}   λ = {result.lam:.2e}"
    )
    upper.set_ylabel("ln P")
    upper.tick_params(labelbottom=False)
    lower.set(ylabel="cost, scaled", yticks=[0, 0.5, 1], ylim=(-0.08, 1.08))
    date_ticks(lower.xaxis, shown.index)


def panel_axes(figure: Figure, cell: Any) -> tuple[Axes, Axes]:
    """The two axes of a panel, in one cell of a grid."""
    grid = cell.subgridspec(2, 1, height_ratios=[2, 1])
    upper = figure.add_subplot(grid[0])
    return upper, figure.add_subplot(grid[1], sharex=upper)


@styled
def inception_figure(result: "Inception", title: str | None = None) -> Figure:
    figure = plt.figure(figsize=(7.5, 5.4))
    draw_panel(*panel_axes(figure, figure.add_gridspec()[0]), result)
    if heading := title or result.prices.name:
        figure.suptitle(
            f"{heading}: negative bubble" if result.fit.kind == "negative" else str(heading)
        )
    legend_below(figure, figure.axes, columns=5)
    return figure


def draw_stability(ax: Axes, result: "Inception") -> Axes:
    """τ against the longest window. A date that persists is a level stretch."""
    curve, dt = result.stability, result.windows["dt"]
    edge = result.windows["t1"][dt >= curve.index[0]]
    ax.plot(dt[edge.index], local(edge), color=FAINT, label="start of the longest window")
    ax.plot(curve.index, local(curve), ".", color=RED, markersize=3, label="τ")
    for date, share in result.persistent_dates.head(4).itertuples(index=False):
        ax.axhline(local(date), color=FAINT, linewidth=0.6, linestyle=":")
        place: dict[str, Any] = {
            "xycoords": ax.get_yaxis_transform(),
            "va": "center",
            "fontsize": 7.5,
        }
        ax.annotate(f"{share:.0%}", (1.01, local(date)), **place)
    ax.set(xlabel=f"longest window ({CLOCKS[result.protocol.clock]})", ylabel="τ")
    date_ticks(ax.yaxis, result.prices.index, most=7)
    return ax


@styled
def stability_figure(result: "Inception") -> Figure:
    figure, ax = plt.subplots(figsize=(7.5, 3.6))
    draw_stability(ax, result).set_title("τ by the range scanned, with each lasting date's share")
    legend_below(figure, [ax], columns=2)
    return figure


def draw_monitor(axes: Sequence[Axes], prices: pd.Series, table: pd.DataFrame) -> None:
    """Log price, the confidence indicator beneath it, and τ against t2."""
    upper, middle, lower = axes
    shown, t2 = np.log(prices.loc[table.index[0] : table.index[-1]]), local(table.index)
    upper.plot(local(shown.index), shown, color=DATA, linewidth=0.8)
    for column, sign, color, label in (
        ("confidence_pos", 1, RED, "positive bubble (B < 0)"),
        ("confidence_neg", -1, ORANGE, "negative bubble (B > 0), drawn downwards"),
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


def draw_interval(ax: Axes, verdict: "Assessment") -> Axes:
    """The scanned log price with τ, its interval, and a histogram of the resampled starts."""
    result = verdict.result
    shown = np.log(result._sample.prices)
    ax.axvspan(*local(verdict.interval), color=RED, alpha=0.1, linewidth=0, label="90% interval")
    edges = shown.index[np.linspace(0, len(shown) - 1, 41).round().astype(int)].unique()
    bins = np.clip(edges.searchsorted(verdict.starts, side="right") - 1, 0, len(edges) - 2)
    shares = np.bincount(bins, minlength=len(edges)) / len(bins)
    look: dict[str, Any] = {
        "step": "post",
        "color": RED,
        "alpha": 0.5,
        "linewidth": 0,
        "label": "resampled starts",
    }
    ax.fill_between(local(edges), shares, transform=ax.get_xaxis_transform(), **look)
    ax.plot(local(shown.index), shown, color=DATA, linewidth=0.7)
    ax.axvline(local(result.tau), color=RED, linestyle="--", label="τ")
    ax.set_ylabel("ln P")
    date_ticks(ax.xaxis, shown.index, most=6)
    return ax


@styled
def assessment_figure(verdict: "Assessment") -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), width_ratios=[2, 1])
    draw_interval(left, verdict).set_title("Where the bubble may have started")
    right.hist(
        verdict.surrogates,
        np.linspace(0, 1, 31).tolist(),
        color=FAINT,
        label="surrogates with no bubble",
    )
    right.axvline(verdict.statistic, color=RED, label="these prices")
    right.set(
        title=f"p = {verdict.p_value:.3f}",
        xlabel="share of a line's RSS that the fit removes",
        ylabel="surrogates",
    )
    legend_below(figure, [left, right], columns=5)
    return figure
