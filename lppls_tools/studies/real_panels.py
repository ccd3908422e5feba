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
    """Scan each of the paper's panels far back, to see how its τ depends on the length of the scan.

    The protocol is the published one, with a window every five days. The prices have their holidays
    filled, as they do for the paper's figures.

    Parameters
    ----------
    indices
        Any of ``"sp500"``, ``"ibovespa"`` and ``"ssec"``. The paper has four t2 for each.
    longest_days
        The longest window, in calendar days.

    Returns
    -------
    dict
        The result for each index and t2. Its ``stability`` has the τ of every shorter scan.

    Examples
    --------
    >>> scans = long_scans(["sp500"], 100)
    >>> [t2.year for _, t2 in scans]
    [1987, 1997, 2000, 2007]
    """
    protocol = Protocol.published(longest_days, step=5)
    return {
        (series, t2): find_inception(panels.repeat_closes(prices), t2, protocol)
        for (series, t2), prices, _ in _panels(indices)
    }


def persistent_dates(scans: dict[Panel, Inception]) -> pd.DataFrame:
    """The starts that many lengths of scan agree on, in each of the `long_scans`.

    Returns
    -------
    pandas.DataFrame
        A row for each such date ``tau``, with the ``share`` of the scans that choose it. Within a
        panel, ``rank`` 0 is the most common.
    """
    tables = {key: result.persistent_dates for key, result in scans.items()}
    return pd.concat(tables, names=["series", "t2", "rank"]).reset_index()


def assess_panels(
    indices: Iterable[str],
    seed: int,
    resamples: int,
    progress: bool,
    protocol: Protocol | None = None,
) -> dict[Panel, Assessment]:
    """Date each of the paper's panels, test it for a bubble, and give its start an interval.

    Parameters
    ----------
    indices
        As for `long_scans`.
    seed, resamples
        The seed and the number of the test's wild-bootstrap samples, as for `assess`.
    progress
        Whether to show a progress bar.
    protocol
        One protocol for all panels. By default each has the published one, with its own longest
        window.

    Returns
    -------
    dict
        The assessment for each index and t2.
    """
    verdicts = {}
    todo = tqdm(list(_panels(indices)), leave=False, disable=not progress)
    for (series, t2), prices, longest in todo:
        result = find_inception(prices, t2, protocol or Protocol.published(longest))
        verdicts[series, t2] = assess(result, seed, resamples=resamples)
    return verdicts


def verdict_table(verdicts: dict[Panel, Assessment]) -> pd.DataFrame:
    """The results of `assess_panels` as a table, with a row for each panel.

    Returns
    -------
    pandas.DataFrame
        ``first`` and ``last`` are the ends of the 90% credible interval, and ``modes`` counts the
        posterior's separate peaks. ``rise`` is the change since ``tau``, where 1 is a doubling.
        ``psy_p_value`` is that of the test by Phillips, Shi and Yu.
    """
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
