"""The picture of a price history and its episodes."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text

from lppls_core.display import style
from lppls_core.display.style import local

from ..evidence.levels import SIGNIFICANT
from .largest import largest, with_names

# How many episodes stand out: the largest booms, those with the deepest busts, and the slumps.
BOOMS = 6
BUSTS = 3
SLUMPS = 2
COLOURS = {"rise": style.RED, "fall": style.ORANGE}
SHADES = {
    "p ≤ 0.05, even after the correction": style.PURPLE,
    "p ≤ 0.05 at the peak": "#b08fd6",
    "no evidence of a bubble": "0.8",
}
# In points: large enough to read when a phone shrinks the picture.
LABEL_SIZE = 12
TEXT_SIZE = 10.5


@style.styled
def history_figure(prices: pd.Series, table: pd.DataFrame, title: Any) -> Figure:
    """The price with its largest episodes marked, above a bar from each start to its peak."""
    figure, (upper, lower) = plt.subplots(2, sharex=True, figsize=(7.2, 5.6), height_ratios=(6, 1))
    upper.plot(local(prices.index), prices, color="0.5", linewidth=0.6)
    great = _great(table, prices.index)
    labels = [_mark(upper, prices, episode) for episode in great.itertuples()]
    upper.set(title=title, yscale="log", xmargin=0.06)
    _leave_room(upper, prices, below=(great["direction"] == "fall").any())
    style.price_axis(upper)
    _draw_bars(lower, table)
    style.date_ticks(lower.xaxis, prices.index)
    for ax in (upper, lower):
        ax.tick_params(labelsize=TEXT_SIZE)
        ax.yaxis.label.set_size(TEXT_SIZE)
    if len(table):
        _legend(figure)
    _set_apart(figure, labels)
    return figure


def _great(table: pd.DataFrame, dates: pd.Index) -> pd.DataFrame:
    """The episodes that stand out, each with its ``name``."""
    booms = largest(table, "rise", len(table))
    deepest = booms.index.isin(booms["fall"].nsmallest(BUSTS).index)
    booms = booms[(np.arange(len(booms)) < BOOMS) | deepest]
    slumps = largest(table, "fall", SLUMPS)
    return pd.concat([with_names(booms, dates), with_names(slumps, dates)])


def _mark(ax: Axes, prices: pd.Series, episode: Any) -> Annotation:
    """Colour an episode's move to its peak, darken the move back, and label the peak."""
    rising = episode.direction == "rise"
    colour = COLOURS[episode.direction]
    top = prices[episode.peak]
    move = prices.loc[episode.tau : episode.peak]
    later = prices.loc[episode.peak :]
    back = later.iloc[: 1 + np.isclose(later / top - 1, episode.fall).argmax()]
    label = "the largest booms" if rising else "the largest slumps"
    ax.axvspan(*local([episode.tau, episode.peak]), color=colour, alpha=0.1, linewidth=0)
    ax.plot(local(move.index), move, color=colour, linewidth=1.4, label=label, zorder=3)
    if rising and not episode.ongoing:
        ax.plot(local(back.index), back, color=style.DATA, linewidth=1.4, label="their busts")
    return ax.annotate(
        episode.name,
        (local(episode.peak), top),
        xytext=(0, 7 if rising else -7),
        textcoords="offset points",
        ha="center",
        va="bottom" if rising else "top",
        color=colour,
        fontsize=LABEL_SIZE,
        fontweight="bold",
        arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.6, "shrinkA": 0},
        in_layout=False,
    )


def _leave_room(ax: Axes, prices: pd.Series, below: bool) -> None:
    """Make room for the labels above the highest price, and perhaps below the lowest."""
    ratio = max(prices.max() / prices.min(), 1.01)
    ax.set_ylim(prices.min() / ratio ** (0.14 if below else 0.04), prices.max() * ratio**0.19)


def _set_apart(figure: Figure, labels: list[Annotation]) -> None:
    """Move each label away from its peak until it covers none of the earlier ones."""
    figure.draw_without_rendering()
    taken: list[Any] = []
    for label in labels:
        while (box := Text.get_window_extent(label).padded(2)).count_overlaps(taken):
            across, away = label.get_position()
            label.set_position((across, away + np.sign(away) * LABEL_SIZE / 3))
        taken.append(box)


def _draw_bars(ax: Axes, table: pd.DataFrame) -> None:
    """A bar for each episode, on a line of its own where it would overlap another."""
    earliest: list[Any] = []  # the earliest date drawn so far on each line
    episode: Any
    for episode in table.iloc[::-1].itertuples():
        free = [line for line, date in enumerate(earliest) if episode.peak < date]
        line = free[0] if free else len(earliest)
        earliest[line : line + 1] = [min(episode.tau, episode.tau_earliest)]
        shade = _shade(episode)
        tau, peak = local([episode.tau, episode.peak])
        ax.hlines(line, tau, peak, SHADES[shade], linewidth=6, label=shade)
        first, last = local([episode.tau_earliest, episode.tau_latest])
        label = "90% credible interval of the start"
        ax.hlines(line, first, last, style.DATA, linewidth=0.8, label=label)
    ax.set(ylabel="all\nepisodes", yticks=[], ylim=(-0.7, max(len(earliest), 1) - 0.3))


def _shade(episode: Any) -> str:
    """Which of `SHADES` an episode's bar has."""
    corrected, at_peak, neither = SHADES
    if episode.p_value <= SIGNIFICANT:
        return corrected
    return at_peak if episode.peak_p_value <= SIGNIFICANT else neither


def _legend(figure: Figure) -> None:
    """The lines in one column, and the shades of the bars in the other."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    labels = [label for label in entries if label not in SHADES]
    labels += [label for label in SHADES if label in entries]
    handles = [entries[label] for label in labels]
    figure.legend(handles, labels, loc="outside lower center", ncols=2, fontsize=TEXT_SIZE)
