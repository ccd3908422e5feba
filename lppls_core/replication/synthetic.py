"""The mirrored synthetic bubble of the paper's section 4.2.1."""

import numpy as np
import pandas as pd

from ..method.model import lppls
from . import panels

START = pd.Timestamp("1911-07-01")
STEP = pd.Timedelta(hours=12)  # 1,100 points reach January 1913 only at two a day
PARAMETERS = {
    "tc": 1194,
    "m": 0.44,
    "omega": 6.5,
    "A": 1.8259,
    "B": -0.0094,
    "C1": -1e-4,
    "C2": 5e-4,
}
NOISE = {"0.03 × 0.03": 0.03 * 0.03, "0.03": 0.03}  # the two readings of "σ ε(t)"


def mirrored_bubble(seed: int = 0, noise: float = 0.03 * 0.03) -> pd.Series:
    """Simulated prices: 1,100 points of bubble after `START`, and 500 mirrored before it."""
    t = np.arange(1101)
    log_price = lppls(t, **PARAMETERS) + np.random.default_rng(seed).normal(0, noise, len(t))
    steps = np.arange(-500, 1101)
    return pd.Series(
        np.exp(log_price[np.abs(steps)]), START + pd.Index(steps * STEP), name="synthetic"
    )


def errors(seeds: range) -> pd.DataFrame:
    """Days from the true start to each cost's minimum, under the published protocol."""
    return pd.DataFrame(
        {"noise": reading, "seed": seed, "t2": t2, "cost": cost, "error": (tau - START).days}
        for reading, noise in NOISE.items()
        for seed in seeds
        for t2, result in panels.scan(
            "synthetic", mirrored_bubble(seed, noise), "published"
        ).items()
        for cost, tau in (("χ²np", result.tau_np), ("χ²λ", result.tau))
    )


def error_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Median and 90th percentile of the absolute error, and the median signed error, in days."""
    groups = table.assign(size=table["error"].abs()).groupby(["noise", "cost", "t2"], sort=False)
    return (
        groups.agg(
            median=("size", "median"),
            p90=("size", lambda x: x.quantile(0.9)),
            bias=("error", "median"),
        )
        .sort_index()
        .round()
        .astype(int)
    )
