"""The real panels assessed for notebook 08, and the Monte Carlo tables summarised for 10."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy
from tqdm import tqdm

from lppls_core.replication import panels, store

from ..assessment import Assessment, assess
from ..inception import find_inception
from ..protocol import Protocol
from ..rules.result import Inception

Panel = tuple[str, pd.Timestamp]  # the index and t2
DESIGN = ["seed", "noise", "bubble", "lead_in", "maturity", "kind", "sampling", "momentum", "start"]
NOT_RULES = "^(first|last|soonest|latest|critical|p_value|stands_out|model)"
OTHER_NAMES = {"planted": "rules", "resampled": "contest"}  # which released notebooks ask for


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
    for key, prices, longest in tqdm(list(_panels(indices)), leave=False, disable=not progress):
        result = find_inception(prices, key[1], protocol or Protocol.published(longest))
        verdicts[key] = assess(result, seed, resamples=resamples)
    return verdicts


def verdict_table(verdicts: dict[Panel, Assessment]) -> pd.DataFrame:
    return pd.DataFrame(
        {"series": series, "t2": t2, "tau": verdict.result.tau}
        | {"first": verdict.interval[0], "last": verdict.interval[1]}
        | {"rise": verdict.result.rise, "pattern": verdict.result.pattern}
        | {"p_value": verdict.p_value, "psy_p_value": verdict.psy_p_value}
        | {"modes": len(verdict.modes)}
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


def _read(name: str) -> pd.DataFrame:
    return store.read_table(f"montecarlo/{OTHER_NAMES.get(name, name)}")


def _groups(table: pd.DataFrame, by: Sequence[str], *within: str) -> DataFrameGroupBy:
    """The rows grouped by some columns, and then once more as "all"."""
    rows = [table.sort_values(list(by)), table.assign(**dict.fromkeys(by, "all"))]
    return pd.concat(rows).groupby([*within, *by], sort=False)


def held(table: pd.DataFrame, rule: str = "") -> pd.DataFrame:
    """Add the ``width`` of a rule's interval, and whether it ``held`` the planted start.

    The default is the likelihood rule's. The fixed interval is that of the "constant guess".
    """
    first, last = (table[f"{end} {rule}".strip()] for end in ("first", "last"))
    return table.assign(held=table["start"].between(first, last), width=last - first)


def coverage(name: str = "planted", by: Sequence[str] = ("noise", "lead_in")) -> pd.DataFrame:
    """How often the posterior's interval holds the planted start, and its median width in rows."""
    return _groups(held(_read(name)), by).agg(
        series=("held", "size"),
        coverage=("held", "mean"),
        coverage_error=("held", share_error),
        width=("width", "median"),
        width_error=("width", median_error),
    )


def rejections(name: str, by: list[str]) -> pd.DataFrame:
    """How often the test rejects at 5%, in a study's series."""
    groups = _groups(_read(name).assign(low=lambda rows: rows["p_value"] <= 0.05), by)
    return groups["low"].agg(series="size", rejected="mean", error=share_error)


def rule_errors(*names: str) -> pd.DataFrame:
    """A row per series and rule of these studies, with its absolute ``error`` in rows."""
    tables = [t.drop(columns=t.filter(regex=NOT_RULES)) for t in map(_read, names or ["rules"])]
    rows = pd.concat(t.melt(t.columns.intersection(DESIGN), var_name="rule") for t in tables)
    return rows.assign(error=rows.pop("value").abs())


def error_table(by: list[str], names: Sequence[str] = ()) -> pd.DataFrame:
    """Each rule's error in rows, as "median ± standard error", best overall first."""
    table = rule_errors(*names)
    order = table.groupby("rule")["error"].median().sort_values().index
    errors = _groups(table, by, "rule")["error"]
    text = errors.agg(lambda e: f"{e.median():.0f} ± {median_error(e):.0f}")
    return text.unstack(by, sort=False).loc[order]


def median_text(values: pd.Series) -> str:
    """The median and its standard error, as in "71 ± 2"."""
    return f"{values.median():.0f} ± {median_error(values):.0f}"
