"""Helpers that only the notebooks and programs of earlier releases call.

`released_paths` offers them where they were: in ``lppls_core.studies.trust``, ``.rivals`` and
``.simulate``. Some read tables of methods that have been replaced; data/README.md lists those.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from lppls_core.replication.store import read_table

from .rivals import bsadf, critical_values, lasting_runs
from .simulate import DAILY, ROWS, TRADING_DAYS, Planted, garch
from .trust import median_error, median_text, share_error

Realistic = Planted
MARKETS = ("random walk", "GARCH", "GARCH with leverage")
DESIGN = ["seed", "noise", "bubble", "lead_in", "maturity", "kind", "sampling", "momentum", "start"]
NOT_RULES = "^(first|last|soonest|latest|critical|p_value|stands_out|model)"


def _groups(table: pd.DataFrame, by: Sequence[str], *within: str) -> DataFrameGroupBy:
    """The rows grouped by some columns, and then once more as "all"."""
    rows = [table.sort_values(list(by)), table.assign(**dict.fromkeys(by, "all"))]
    return pd.concat(rows).groupby([*within, *by], sort=False)


def held(table: pd.DataFrame, rule: str = "") -> pd.DataFrame:
    """Add the ``width`` of a rule's interval, and whether it ``held`` the planted start."""
    first = table[f"first {rule}".strip()]
    last = table[f"last {rule}".strip()]
    return table.assign(held=table["start"].between(first, last), width=last - first)


def coverage(name: str = "planted", by: Sequence[str] = ("noise", "lead_in")) -> pd.DataFrame:
    """How often a study's interval holds the planted start, and its median width in rows."""
    return _groups(held(read_table(f"montecarlo/{name}")), by).agg(
        series=("held", "size"),
        coverage=("held", "mean"),
        coverage_error=("held", share_error),
        width=("width", "median"),
        width_error=("width", median_error),
    )


def rejections(name: str, by: list[str]) -> pd.DataFrame:
    """How often a study's test rejects at 5%."""
    table = read_table(f"montecarlo/{name}")
    groups = _groups(table.assign(low=table["p_value"] <= 0.05), by)
    return groups["low"].agg(series="size", rejected="mean", error=share_error)


def rule_errors(*names: str) -> pd.DataFrame:
    """A row per series and rule of these studies, with its absolute ``error`` in rows.

    With no name, they are the seven rules that release ff9b61f compared.
    """
    parts = []
    for name in names or ["seven_rules"]:
        table = read_table(f"montecarlo/{name}")
        table = table.drop(columns=table.filter(regex=NOT_RULES))
        parts.append(table.melt(table.columns.intersection(DESIGN), var_name="rule"))
    rows = pd.concat(parts)
    return rows.assign(error=rows.pop("value").abs())


def error_table(by: list[str], names: Sequence[str] = ()) -> pd.DataFrame:
    """Each rule's error in rows, best overall first.

    For named studies it reads "median ± standard error", and else "median / 90th percentile".
    """
    table = rule_errors(*names)
    order = table.groupby("rule")["error"].median().sort_values().index
    text = _groups(table, by, "rule")["error"].agg(median_text if names else _median_and_tail)
    return text.unstack(by, sort=False).loc[order]


def _median_and_tail(errors: pd.Series) -> str:
    return f"{errors.median():.0f} / {errors.quantile(0.9):.0f}"


def psy_start(log_prices: np.ndarray) -> int | None:
    """The Phillips–Shi–Yu date stamp: where `bsadf` last began to stay above its 95% value."""
    runs = lasting_runs(bsadf(log_prices) > critical_values(len(log_prices))[0])
    return int(runs[-1, 0]) if len(runs) else None


def bubble_free(seed: int) -> tuple[np.ndarray, str]:
    """Prices with a steady drift of 0 to 20% a year, and their kind. Seeds cycle `MARKETS`."""
    rng = np.random.default_rng([2, seed])
    kind = MARKETS[seed % len(MARKETS)]
    drift = rng.uniform(0, 0.2) / TRADING_DAYS
    returns = rng.standard_normal(ROWS) if kind == "random walk" else garch(rng, "leverage" in kind)
    return np.exp(7 + np.cumsum(drift + DAILY * returns)), kind
