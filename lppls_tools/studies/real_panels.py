"""The paper's twelve real panels, scanned at length and tested for notebook 08."""

from collections.abc import Iterable, Iterator

import pandas as pd
from tqdm import tqdm

from lppls_core.protocol import Protocol
from lppls_core.replication import panels

from ..assessment import Assessment, assess
from ..inception import find_inception
from ..rules.result import Inception

Panel = tuple[str, pd.Timestamp]  # the index and t2


def _panels(indices: Iterable[str]) -> Iterator[tuple[Panel, pd.Series, int]]:
    """Each panel, its prices, and the longest window that the paper drew for it."""
    for series in indices:
        prices = panels.load(series)
        for t2, longest in panels.inputs(series):
            yield (series, t2), prices, longest


def long_scans(indices: Iterable[str], longest_days: int) -> dict[Panel, Inception]:
    """Each panel under the published protocol, but with one longest window and a fine step."""
    protocol = Protocol.published(longest_days, step=5)
    return {
        (series, t2): find_inception(prices, t2, protocol)
        for (series, t2), prices, _ in _panels(indices)
    }


def persistent_dates(scans: dict[Panel, Inception]) -> pd.DataFrame:
    """The dates that many lengths of scan agree on, in each panel, the most common first."""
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
    todo = tqdm(list(_panels(indices)), leave=False, disable=not progress)
    for (series, t2), prices, longest in todo:
        result = find_inception(prices, t2, protocol or Protocol.published(longest))
        verdicts[series, t2] = assess(result, seed, resamples=resamples)
    return verdicts


def verdict_table(verdicts: dict[Panel, Assessment]) -> pd.DataFrame:
    """A row for each panel. ``first`` and ``last`` are the ends of the credible interval."""
    return pd.DataFrame(
        {
            "series": series,
            "t2": t2,
            "tau": verdict.result.tau,
            "first": verdict.interval[0],
            "last": verdict.interval[1],
            "rise": verdict.result.rise,
            "pattern": Inception.of(verdict.result).pattern,
            "p_value": verdict.p_value,
            "psy_p_value": verdict.psy_p_value,
            "modes": len(verdict.modes),
            "cautions": ", ".join(verdict.result.cautions_by_name) or "none",
        }
        for (series, t2), verdict in verdicts.items()
    )
