"""Helpers of `lppls_core.replication` that only the notebooks of earlier releases call."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lppls_core.display import style
from lppls_core.display.style import BLUE, DATA, FAINT, GREEN, RED, styled
from lppls_core.replication import store
from lppls_core.replication.figures import draw_mean_costs
from lppls_core.replication.panels import (
    LAMBDA_SHARE,
    NAMES,
    PROTOCOLS,
    TAU_DAYS,
    Results,
    protocols,
    scan_each,
)
from lppls_core.replication.regression import Experiment
from lppls_core.result import Inception


def scan(series: str, prices: pd.Series, protocol: str) -> Results:
    """The paper's four panels of one series, under one of its two protocols."""
    return scan_each(prices, protocols(series, protocol))


def recorded() -> pd.DataFrame:
    """All committed comparisons: 16 panels under each protocol."""
    tables = [store.read_table(f"panels/{series}_{name}") for name in PROTOCOLS for series in NAMES]
    return pd.concat(tables, ignore_index=True)


def dips(result: Inception, count: int = 3) -> pd.DataFrame:
    """The deepest local minima of χ²λ, with their height on the figures' scale of 0 to 1."""
    cost = result.windows.set_index(result.windows["t1"].dt.date)["chi2_lambda"]
    scaled = (cost - cost.min()) / (cost.max() - cost.min())
    is_dip = scaled == scaled.rolling(3, center=True, min_periods=1).min()
    return scaled[is_dip].nsmallest(count).round(3).to_frame("scaled χ²λ")


@styled
def regression_versions(experiments: list[Experiment]) -> Figure:
    figure, axes = plt.subplots(1, len(experiments), figsize=(11, 4.4), sharey=True)
    for ax, experiment in zip(axes, experiments, strict=True):
        draw_mean_costs(ax, experiment.curves())
        ax.set_xlabel("window size N")
        ax.set_title(f"The {experiment.version} version")
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18))
    axes[0].set_ylabel("costs, scaled")
    return figure


@styled
def synthetic_errors(table: pd.DataFrame) -> Figure:
    """Every seed's error, by t2, for each reading of the noise."""
    figure, axes = plt.subplots(1, 2, figsize=(10, 3.9), sharey=True)
    dates = sorted(table["t2"].unique())
    for ax, (noise, runs) in zip(axes, table.groupby("noise", sort=False), strict=True):
        ax.axhline(0, color=BLUE, label="true start")
        across = runs["t2"].map(dates.index) + 0.25 * (style.unit_scaled(runs["seed"]) - 0.5)
        for cost, marker, color, shift in (("χ²np", "o", GREEN, -0.18), ("χ²λ", "^", RED, 0.18)):
            own = runs["cost"] == cost
            look = {"color": color, "markerfacecolor": "none", "label": f"minimum of {cost}"}
            ax.plot(across[own] + shift, runs["error"][own], marker, **look)
        ax.set_xticks(range(len(dates)), [str(date.date()) for date in dates])
        ax.set(title=f"Simulated, noise {noise}: a mark per seed", xlabel="t2")
    axes[0].set_ylabel("estimated less true start (days)")
    style.legend_below(figure, figure.axes, columns=3)
    return figure


def score(table: pd.DataFrame, by: Any) -> pd.DataFrame:
    """How many panels match in each group, and how far off the rest are."""
    groups = table.assign(size=table["days_off"].abs()).groupby(by, sort=False)
    ratio = groups["lam_ratio"]
    return pd.DataFrame(
        {
            "panels with a τ": groups["tau"].count(),
            f"τ within {TAU_DAYS} days": groups["matches_tau"].sum(),
            "median days off": groups["size"].median().round().astype("Int64"),
            f"λ within {LAMBDA_SHARE:.0%}": groups["matches_lam"].sum(),
            "λ / printed": ratio.min().map("{:.3g} to ".format) + ratio.max().map("{:.3g}".format),
        }
    )


def error_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Median and 90th percentile of the absolute error, and the median signed error, in days."""
    groups = table.assign(size=table["error"].abs()).groupby(["noise", "cost", "t2"])
    sizes = groups["size"]
    errors = groups["error"]
    summary = {"median": sizes.median(), "p90": sizes.quantile(0.9), "bias": errors.median()}
    return pd.DataFrame(summary).round().astype(int)


@styled
def verdict(table: pd.DataFrame) -> Figure:
    """Our τ and λ against the printed ones, for all panels and both protocols."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 5.4), sharey=True)
    band = {"color": BLUE, "alpha": 0.15, "linewidth": 0, "label": "counts as a match"}
    left.axvspan(-TAU_DAYS, TAU_DAYS, **band)
    right.axvspan(1 - LAMBDA_SHARE, 1 + LAMBDA_SHARE, **band)
    for name, marker, color, face in (("stated", "s", DATA, "none"), ("published", "o", RED, RED)):
        rows = table[table["protocol"] == name].reset_index()
        for ax, column in ((left, "days_off"), (right, "lam_ratio")):
            look = {"color": color, "markerfacecolor": face, "label": f"{name} protocol"}
            ax.plot(rows[column], rows.index, marker, markersize=5, **look)
    names = rows["series"].map(NAMES).str.replace(r" bubble.*", "", regex=True)
    left.set_yticks(rows.index, names + "  " + rows["t2"].dt.strftime("%Y-%m-%d"))
    left.invert_yaxis()
    left.set_xscale("symlog", linthresh=30)
    left.margins(x=0.04)
    left.minorticks_off()
    ticks = [-1000, -100, -15, 0, 15, 100, 1000]
    left.set_xticks(ticks, [f"{tick:,}".replace("-", "−") for tick in ticks])
    left.set(title="Start date τ", xlabel="ours less printed (days, log scale beyond 30)")
    right.set(title="Trend λ", xscale="log", xlabel="ours / printed (log scale)")
    right.xaxis.set_major_formatter("{x:g}")
    for ax in (left, right):
        for boundary in np.flatnonzero(names != names.shift())[1:]:
            ax.axhline(boundary - 0.5, color=FAINT, linewidth=0.6)
    style.legend_below(figure, figure.axes, columns=3)
    return figure
