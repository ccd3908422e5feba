"""The figures of notebook 12."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lppls_core.display import style

from . import scoring

ERROR_BARS = "Bars reach two standard errors each way."


@style.styled
def timeline(dates: pd.DataFrame, peaks: pd.DataFrame) -> Figure:
    """A line for each market with its flagged dates, and above it the peaks found and missed."""
    markets = dates.groupby("market")["t2"].agg(["min", "max"]).sort_values("min")
    line = pd.Series(range(len(markets)), markets.index)
    figure, ax = plt.subplots(figsize=(9, 3.8))
    ax.hlines(line, markets["min"], markets["max"], style.FAINT, linewidth=1, label="tested")
    flags = dates[scoring.flagged(dates)]
    ax.plot(flags["t2"], flags["market"].map(line), "|", ms=7, color=style.PURPLE, label="flagged")
    found = scoring.flagged(peaks)
    for label, rows, fill in (("peak found", found, style.DATA), ("peak missed", ~found, "white")):
        height = peaks["market"][rows].map(line) - 0.25
        ax.plot(peaks["t2"][rows], height, "v", ms=7, color=style.DATA, mfc=fill, label=label)
    for peak in peaks[~found].itertuples():
        tip = (peak.t2, line[peak.market] - 0.4)
        ax.annotate(f"’{peak.t2:%y}", tip, ha="center", va="bottom", fontsize=7)
    ax.set_yticks(line, line.index)
    ax.set_ylim(len(line) - 0.5, -0.9)
    ax.set_title(f"The test flags {found.sum()} of {len(peaks)} booms and busts at their peak")
    style.legend_below(figure, [ax], 4)
    return figure


@style.styled
def crash_shares(table: pd.DataFrame) -> Figure:
    """The share of each kind of date that a crash followed, in a panel for each group."""
    figure, axes = _panels(table.xs("crash", level="outcome"), "flagged", "{} markets")
    for ax in axes:
        ax.set_xlim(left=0)
        ax.xaxis.set_major_formatter("{x:.0%}")
    figure.supxlabel(f"Share of dates that a crash followed. {ERROR_BARS}", fontsize=9)
    return figure


@style.styled
def areas(table: pd.DataFrame) -> Figure:
    """Each method's area under the ROC curve, in a panel for each sample of run-ups."""
    figure, axes = _panels(table, scoring.TEST, "{}")
    for ax in axes:
        ax.axvline(0.5, color=style.FAINT, linestyle="--", zorder=0)
    label = f"Area under the ROC curve for a crash, where a coin gets 0.5. {ERROR_BARS}"
    figure.supxlabel(label, fontsize=9)
    return figure


def _panels(table: pd.DataFrame, ours: str, title: str) -> tuple[Figure, list[Axes]]:
    """A panel for each value of the first index, with a dot and a bar for each of the second."""
    names = table.index.unique(0)
    height = 1 + 0.3 * len(table) / len(names)
    figure, grid = plt.subplots(
        1, len(names), figsize=(9, height), sharex=True, sharey=True, squeeze=False
    )
    axes = list(grid[0])
    for ax, name in zip(axes, names, strict=True):
        for label, row in table.loc[name].iterrows():
            colour = style.PURPLE if label == ours else style.DATA
            ax.errorbar(row["value"], label, xerr=2 * row["error"], fmt="o", ms=5, color=colour)
        ax.set_title(title.format(name[0].upper() + name[1:]))
        ax.margins(y=0.15)
    axes[0].invert_yaxis()
    return figure, axes
