"""Draw the tables of `monitor` and `screen`."""

import math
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
    PURPLE,
    RED,
    date_ticks,
    drawable,
    legend_below,
    local,
    price_axis,
    styled,
)
from lppls_core.prices import attrs

from ..evidence.levels import SIGNIFICANT as LEVEL
from ..evidence.levels import STRONG
from .names import first_few, short_names
from .words import p_text, signed

COLORS = {"rise": RED, "fall": ORANGE}
MARKERS = {"rise": "^", "fall": "v"}
SMALLEST_P = 1e-4  # smaller ones are drawn at this value, so that the axis stays short
LONGEST_NAME = 36
MOST_MONITORED = 4  # series in one picture of `monitor`'s tables
OPTIONAL = ("direction", "p_value", "tau_earliest", "tau_latest")  # a stored table may lack these
RULE_NAMES = {
    "lagrange": "the paper's rule",
    "likelihood": "the Bayesian change-point estimator",
}
COMMON_CAUTIONS = ("no indicator", "fills scan")  # on most rows, they would hide the other cautions
BAND = "90% credible interval of the Bayesian change-point estimator"


def _draw_prices(ax: Axes, prices: pd.Series, dates: pd.Index) -> None:
    shown = drawable(prices.loc[dates[0] : dates[-1]])
    marker = "." if len(shown) == 1 else ""
    ax.plot(local(shown.index), shown, color=DATA, linewidth=0.8, marker=marker)
    price_axis(ax)


def _draw_shares(ax: Axes, table: pd.DataFrame, name: str) -> None:
    t2 = local(table.index)
    for side, sign, color, label in (
        ("pos", 1, RED, "indicator of a rise"),
        ("neg", -1, ORANGE, "indicator of a fall, drawn downwards"),
    ):
        shares = sign * table[f"{name}_{side}"]
        ax.fill_between(t2, shares, step="mid", linewidth=0.5, color=color, label=label)
    ax.plot(t2, 0 * table[f"{name}_pos"], color=FAINT)  # the zero line, where there is a value
    ax.update_datalim([(0, -0.05), (0, 0.1)], updatex=False)  # so that one window looks small
    ax.autoscale_view()
    ax.yaxis.set_major_formatter(lambda share, _: f"{abs(share):g}")
    ax.set_ylabel(name)


def _draw_p_values(ax: Axes, table: pd.DataFrame) -> None:
    """Only evidence gets a colour and a direction. Stronger evidence is drawn higher."""
    t2 = local(table.index)
    p_values = table["p_value"].to_numpy(float)
    heights = np.log10(np.maximum(p_values, SMALLEST_P))
    directions = table["direction"].astype("string").fillna("").to_numpy(str)
    coloured = (p_values <= LEVEL) & np.isin(directions, list(COLORS))
    ax.plot(t2[~coloured], heights[~coloured], "o", color=FAINT, markersize=2.5)
    for name, color in COLORS.items():
        if (rows := coloured & (directions == name)).any():
            look: dict[str, Any] = {"color": color, "markersize": 4.5, "markeredgewidth": 0}
            ax.plot(t2[rows], heights[rows], MARKERS[name], label=f"a {name}, p ≤ {LEVEL}", **look)
    ax.axhline(np.log10(LEVEL), color=DATA, linestyle=":", linewidth=0.7, label=f"p = {LEVEL}")
    ax.set_yticks(np.log10([1, 0.01, SMALLEST_P]), ["1", "0.01", f"≤ {SMALLEST_P}"])
    ax.set(ylabel="p-value", ylim=(0.3, np.log10(SMALLEST_P) - 0.3))


def _draw_starts(ax: Axes, table: pd.DataFrame) -> None:
    """The dots are the protocol's rule, and the band is the Bayesian estimator whatever that is."""
    t2 = local(table.index)
    ax.plot(t2, t2, color=FAINT, label="τ = t2")
    if (known := table["tau_earliest"].notna()).any():
        ends = local(table["tau_earliest"]), local(table["tau_latest"])
        look: dict[str, Any] = {"color": PURPLE, "alpha": 0.18, "linewidth": 0, "step": "mid"}
        ax.fill_between(t2, *ends, where=known, label=BAND, **look)
    rule = table.attrs.get(attrs.RULE)  # a table that was read from a file does not say
    label = f"τ by {RULE_NAMES.get(rule, f'the rule {rule!r}')}" if rule else "τ, the start"
    size = 3 if len(table) > 150 else 4
    ax.plot(t2, local(table["tau"]), "o", color=DATA, markersize=size, label=label)
    ax.set(ylabel="start τ", xlabel="t2, the day on which one asks")
    date_ticks(ax.xaxis, table.index, most=12)
    date_ticks(ax.yaxis, table.index, most=9)


def leading(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """The series that `monitor_figure` draws: all of a few, or those with the lowest latest p."""
    if len(tables) <= MOST_MONITORED:
        return list(tables)

    def latest_p_value(name: str) -> float:
        p_values = tables[name].get("p_value", pd.Series()).dropna()
        return float(p_values.iloc[-1]) if len(p_values) else np.inf

    return sorted(tables, key=latest_p_value)[:MOST_MONITORED]


@styled
def monitor_figure(prices: Mapping[str, pd.Series], tables: Mapping[str, pd.DataFrame]) -> Figure:
    """For each of the `leading` series: its price, the indicators, the p-value, and τ."""
    names = leading(tables)
    # A label also names the column that was chosen, but those of two files can be alike.
    label = prices[names[0]].attrs.get(attrs.LABEL) if len(tables) == 1 else None
    titles = short_names([label] if label else names, 2 * LONGEST_NAME)
    columns = dict.fromkeys(column for name in names for column in tables[name])
    shares = [column.removesuffix("_pos") for column in columns if column.endswith("_pos")]
    heights = [1.9, *[1.0] * len(shares), 1.0, 2.8]  # inches
    across = min(len(names), 2)
    down = math.ceil(len(names) / across)
    figure = plt.figure(figsize=(10 if across == 1 else 14, (sum(heights) + 0.7) * down))
    grid = figure.add_gridspec(down, across)
    for k, name in enumerate(names):
        table = tables[name].reindex(columns=[*columns | dict.fromkeys(OPTIONAL)])
        panels = grid[k].subgridspec(len(heights), 1, height_ratios=heights)
        axes: Any = panels.subplots(sharex=True)
        _draw_prices(axes[0], prices[name], table.index)
        axes[0].set_title(titles[k])
        for ax, share in zip(axes[1:-2], shares, strict=True):
            _draw_shares(ax, table, share)
        _draw_p_values(axes[-2], table)
        _draw_starts(axes[-1], table)
    if len(names) < len(tables):
        figure.suptitle(
            f"The {len(names)} of {len(tables):,} series with the lowest p-value at their last date"
        )
    legend_below(figure, figure.axes, columns=3)
    return figure


def _cautions(row: Any) -> list[str]:
    """The names of those cautions in a row of a screen that the picture shows."""
    names = row.cautions.split("; ") if isinstance(getattr(row, "cautions", None), str) else []
    return [name for name in names if name and name not in COMMON_CAUTIONS]


def _bar_look(row: Any) -> dict[str, Any]:
    if row.q_value > LEVEL:
        return {"color": FAINT, "label": f"no evidence (q > {LEVEL})"}
    if "rebound" in _cautions(row):
        return {"color": "0.5", "label": "a recovery from a fall"}
    color = COLORS[row.direction]
    if row.q_value > STRONG:
        label = f"a {row.direction}, weak evidence (q > {STRONG})"
        return {"color": color, "alpha": 0.4, "label": label}
    return {"color": color, "label": f"a {row.direction}, with evidence"}


def _note(row: Any) -> str:
    """What stands beside a bar: the move, its pattern, the q-value and any cautions."""
    move = f"{signed(row.rise)} {getattr(row, 'pattern', '')}".strip()
    note = f"{move}, {p_text(row.q_value).replace('p', 'q')}"
    cautions = _cautions(row)
    return f"{note}\ncaution: {first_few(cautions, 2)}" if cautions else note


@styled
def screen_figure(table: pd.DataFrame, most: int = 25) -> Figure:
    """The ``most`` series with the strongest evidence, each as a bar from τ to t2."""
    shown = table.head(most)
    rows = list(shown.itertuples())
    inches_per_row = 0.34 if any(map(_cautions, rows)) else 0.27
    figure, ax = plt.subplots(figsize=(8, 1.5 + inches_per_row * len(rows)))
    for k, row in enumerate(rows):
        bar = [local(row.tau), local(row.t2)]
        ax.plot(bar, [k, k], linewidth=7, solid_capstyle="butt", **_bar_look(row))
        ends = [local(row.tau_earliest), local(row.tau_latest)]
        ax.plot(ends, [k, k], "|-", color=DATA, linewidth=0.8, label="90% credible interval of τ")
    ax.set_yticks(range(len(rows)), short_names(shown.index, LONGEST_NAME), parse_math=False)
    ax.secondary_yaxis("right").set_yticks(range(len(rows)), [_note(row) for row in rows])
    part = f"{len(rows)} of {len(table):,}" if len(table) > most else f"All {len(table)}"
    ax.set_title(f"{part} series, strongest evidence first")
    ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel="each bar runs from the start τ to t2")
    date_ticks(ax.xaxis, pd.Index([local(row.t2) for row in rows]))
    legend_below(figure, [ax], columns=3)
    return figure
