"""The tables of notebook 08: the real panels assessed, and the Monte Carlo results summarised."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
from tqdm import tqdm

from ..dating.assessment import Assessment, assess
from ..dating.inception import Inception, find_inception
from ..dating.protocol import Protocol
from ..replication import panels, store

Panel = tuple[str, pd.Timestamp]  # the index and t2
DESIGN = ["seed", "noise", "bubble", "lead_in", "maturity", "start"]
NOT_RULES = ["first", "last", "soonest", "latest", "critical", "stands_out"]


def _panels(indices: Iterable[str]) -> Iterator[tuple[Panel, pd.Series, int]]:
    for series in indices:
        prices = panels.load(series)
        yield from (((series, t2), prices, longest) for t2, longest in panels.inputs(series))


def long_scans(indices: Iterable[str], longest_days: int) -> dict[Panel, Inception]:
    """Each panel under the published protocol, but with one longest window and a fine step."""
    protocol = Protocol.published(longest_days, step=5)
    return {key: find_inception(prices, key[1], protocol) for key, prices, _ in _panels(indices)}


def persistent_dates(scans: dict[Panel, Inception]) -> pd.DataFrame:
    tables = {key: result.persistent_dates for key, result in scans.items()}
    return pd.concat(tables, names=["series", "t2", "rank"]).reset_index()


def assess_panels(
    indices: Iterable[str],
    seed: int,
    resamples: int,
    progress: bool,
    protocol: Protocol | None = None,
) -> dict[Panel, Assessment]:
    """Each panel under this protocol, or else under the published one as the paper drew it."""
    verdicts = {}
    for key, prices, longest in tqdm(
        list(_panels(indices)), "panels", leave=False, disable=not progress
    ):
        result = find_inception(prices, key[1], protocol or Protocol.published(longest))
        verdicts[key] = assess(result, seed, resamples=resamples, progress=False)
    return verdicts


def verdict_table(verdicts: dict[Panel, Assessment]) -> pd.DataFrame:
    return pd.DataFrame(
        {"series": series, "t2": t2, "tau": verdict.result.tau}
        | {"first": verdict.interval[0], "last": verdict.interval[1]}
        | {"modes": len(verdict.modes), "p_value": verdict.p_value}
        | {"cautions": ", ".join(verdict.result.cautions_by_name) or "none"}
        for (series, t2), verdict in verdicts.items()
    )


def share_error(flags: pd.Series) -> float:
    """The standard error of a share."""
    return float(flags.std(ddof=0) / np.sqrt(flags.count()))


def median_error(values: pd.Series) -> float:
    """The standard error of a median: its rank has a deviation of √n / 2."""
    low, high = values.quantile(0.5 + np.array([-0.5, 0.5]) / np.sqrt(values.count()))
    return float(high - low) / 2


def _with_total(table: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    return pd.concat([table.sort_values(list(by)), table.assign(**dict.fromkeys(by, "all"))])


def coverage(name: str = "planted", by: Sequence[str] = ("noise", "lead_in")) -> pd.DataFrame:
    """How often a study's interval holds the planted start, and its median width in rows."""
    table = store.read_table(f"montecarlo/{name}")
    table["held"] = table["start"].between(table["first"], table["last"])
    table["width"] = table["last"] - table["first"]
    return (
        _with_total(table, by)
        .groupby(list(by), sort=False)
        .agg(
            series=("held", "size"),
            coverage=("held", "mean"),
            coverage_error=("held", share_error),
            width=("width", "median"),
            width_error=("width", median_error),
        )
    )


def rejections(name: str, by: list[str]) -> pd.DataFrame:
    """How often the 5% test rejects, in a study's series."""
    table = store.read_table(f"montecarlo/{name}")
    groups = _with_total(table.assign(low=table["p_value"] <= 0.05), by).groupby(by, sort=False)
    return groups["low"].agg(series="size", rejected="mean", error=share_error)


def rule_errors(*names: str) -> pd.DataFrame:
    """A row per series and rule of these studies. ``error`` is in rows, or NaN for no answer."""
    tables = [store.read_table(f"montecarlo/{name}") for name in names or ["rules"]]
    return pd.concat(
        table.drop(columns=NOT_RULES, errors="ignore").melt(
            table.columns.intersection(DESIGN), var_name="rule", value_name="error"
        )
        for table in tables
    )


def error_table(by: list[str], names: Sequence[str] = ()) -> pd.DataFrame:
    """Each rule's absolute error in rows, best overall first.

    For the named studies it reads "median ± standard error", and else "median / 90th percentile".
    """
    table = rule_errors(*names).assign(error=lambda rows: rows["error"].abs())
    order = table.groupby("rule")["error"].median().sort_values().index
    groups = _with_total(table.astype(dict.fromkeys(by, str)), by).groupby(
        ["rule", *by], sort=False
    )
    beside = (" ± ", median_error) if names else (" / ", lambda e: e.quantile(0.9))
    text = groups["error"].agg(lambda e: f"{e.median():.0f}{beside[0]}{beside[1](e):.0f}")
    return text.unstack(by).loc[order]
