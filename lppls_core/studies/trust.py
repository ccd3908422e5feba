"""The tables of notebook 08: the real panels assessed, and the Monte Carlo results summarised."""

from collections.abc import Iterable, Iterator

import pandas as pd
from tqdm import tqdm

from ..method.inception import Inception, find_inception
from ..method.protocol import Protocol
from ..replication import panels, store
from ..trust.assessment import Assessment, assess

Panel = tuple[str, pd.Timestamp]  # the index and t2
DESIGN = ["seed", "noise", "lead_in", "maturity", "start"]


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
    indices: Iterable[str], seed: int, resamples: int, progress: bool
) -> dict[Panel, Assessment]:
    """Each panel as the paper drew it: the published protocol, with its own longest window."""
    verdicts = {}
    for key, prices, longest in tqdm(
        list(_panels(indices)), "panels", leave=False, disable=not progress
    ):
        result = find_inception(prices, key[1], Protocol.published(longest))
        verdicts[key] = assess(result, seed, resamples=resamples, progress=False)
    return verdicts


def verdict_table(verdicts: dict[Panel, Assessment]) -> pd.DataFrame:
    return pd.DataFrame(
        {"series": series, "t2": t2, "tau": verdict.result.tau}
        | {"first": verdict.interval[0], "last": verdict.interval[1]}
        | {"modes": len(verdict.modes), "p_value": verdict.p_value}
        for (series, t2), verdict in verdicts.items()
    )


def _with_total(table: pd.DataFrame, by: list[str]) -> pd.api.typing.DataFrameGroupBy:
    total = table.assign(**dict.fromkeys(by, "all"))
    return pd.concat([table.sort_values(by), total]).groupby(by, sort=False)


def coverage() -> pd.DataFrame:
    """How often the interval holds the planted start, and its median width in rows."""
    table = store.read_table("montecarlo/planted")
    table["held"] = table["start"].between(table["first"], table["last"])
    table["width"] = table["last"] - table["first"]
    groups = _with_total(table, ["noise", "lead_in"])
    return groups.agg(series=("held", "size"), coverage=("held", "mean"), width=("width", "median"))


def rejections(name: str, by: list[str]) -> pd.DataFrame:
    """How often the 5% test rejects, in the ``"planted"`` or the ``"bubble_free"`` series."""
    table = store.read_table(f"montecarlo/{name}")
    groups = _with_total(table.assign(low=table["p_value"] <= 0.05), by)
    return groups.agg(series=("low", "size"), rejected=("low", "mean"))


def rule_errors() -> pd.DataFrame:
    """A row per planted series and rule. ``error`` is in rows, or missing for no answer."""
    return store.read_table("montecarlo/rules").melt(DESIGN, var_name="rule", value_name="error")


def error_table(by: list[str]) -> pd.DataFrame:
    """Each rule's absolute error in rows, as "median / 90th percentile", best overall first."""
    table = rule_errors().assign(error=lambda rows: rows["error"].abs())
    order = table.groupby("rule")["error"].median().sort_values().index
    cells = pd.concat([table, table.assign(**dict.fromkeys(by, "all"))]).astype(
        dict.fromkeys(by, str)
    )
    text = cells.groupby(["rule", *by])["error"].agg(
        lambda e: f"{e.median():.0f} / {e.quantile(0.9):.0f}"
    )
    return text.unstack(by).sort_index(axis=1).loc[order]
