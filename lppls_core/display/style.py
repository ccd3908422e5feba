"""The one look that all figures share, and how they are saved."""

import os
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ..atomic import replacing

# Data are black or grey. A colour keeps its meaning in every figure.
DATA, FAINT = "0.1", "0.72"
RED = "#c8202f"  # the paper's method: χ²λ, its τ and the fit from τ
GREEN = "#1b8a6b"  # χ²np
BLUE = "#2468b4"  # whatever the method is compared with: χ², a printed or a planted date
PURPLE = "#6a3d9a"  # the recommended rule
ORANGE = "#e08a00"  # negative bubbles

SHEET = Path(__file__).with_name("style.mplstyle")

P = ParamSpec("P")
R = TypeVar("R")


def use() -> None:
    """Give all later figures this look, as the notebooks do."""
    plt.style.use(["default", SHEET, {"text.parse_math": True}])  # logarithmic axes need it


def styled(draw: Callable[P, R]) -> Callable[P, R]:
    """Draw under the style sheet, leaving the user's own settings as they were."""

    @wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        plt.draw_if_interactive()  # starts the backend now, or the context would undo its settings
        with plt.style.context(SHEET):
            drawn = draw(*args, **kwargs)
        if isinstance(drawn, Figure) and "inline" in plt.get_backend():
            # A notebook shows a cell's last value, and then every figure that is still open. This
            # hook runs if the figure is that value, and closes it so that it is shown once.
            vars(drawn)["_repr_html_"] = partial(plt.close, drawn)
        return drawn

    return wrapper


def local(labels: Any) -> Any:
    """Dates as their wall-clock times, which is how an axis should show them."""
    index = pd.Index(labels if pd.api.types.is_list_like(labels) else [labels])
    values = (index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else index).to_numpy()
    return values if pd.api.types.is_list_like(labels) else values[0]


def date_ticks(axis: Any, index: pd.Index, most: int = 8) -> None:
    if isinstance(index, pd.DatetimeIndex):
        locator = mdates.AutoDateLocator(minticks=3, maxticks=most)
        axis.set_major_locator(locator)
        axis.set_major_formatter(mdates.ConciseDateFormatter(locator))


def drawable(prices: pd.Series) -> pd.Series:
    """The prices that a log scale can show. A bad one may lie outside the scanned rows."""
    return prices[(prices > 0) & np.isfinite(prices)]


def price_axis(ax: Axes) -> None:
    """Label the vertical axis with round prices, on a log scale. Call it after drawing them."""
    ax.set(yscale="log", ylabel="price (log scale)")
    decades = np.ptp(np.log10(ax.get_ylim()))
    if decades < 0.7:
        ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5]))
    else:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,)))
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.yaxis.set_minor_locator(NullLocator())


def ln_axis(ax: Axes) -> None:
    """Label a `price_axis` with ln P instead, as the paper does."""
    low, high = np.log(ax.get_ylim())
    ticks = [x for x in MaxNLocator(6, steps=[1, 2, 5]).tick_values(low, high) if low <= x <= high]
    ax.set_yticks(np.exp(ticks), [f"{tick:g}" for tick in ticks])
    ax.set_ylabel("ln P")


def unit_scaled(values: Any) -> np.ndarray:
    """Values stretched to [0, 1]."""
    low, high = np.nanmin(values), np.nanmax(values)
    return (np.asarray(values) - low) / ((high - low) or 1)


def legend_below(figure: Figure, axes: list[Axes], columns: int) -> None:
    """One legend for the whole figure, each label once."""
    entries: dict[str, Any] = {}
    for ax in axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


@styled
def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure atomically. The same figure gives the same PNG or PDF, byte for byte."""
    kind = Path(path).suffix.lstrip(".").lower() or "png"
    stamp = {"metadata": {"CreationDate": None}} if kind == "pdf" else {}
    with replacing(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=130, **stamp)  # type: ignore[arg-type]
