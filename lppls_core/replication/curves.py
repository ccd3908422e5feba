"""Set our cost curves beside those drawn in the lower halves of the paper's Figures 3 to 6."""

import pandas as pd

from . import store


def beside_drawn(series: str, t2: pd.Timestamp, windows: pd.DataFrame) -> pd.DataFrame:
    """Each point that we measured in one of the paper's panels, and our cost in that window.

    Parameters
    ----------
    series, t2
        The panel. If the paper has no such panel, the result has no rows.
    windows
        Our scan, with the columns ``t1``, ``chi2_np`` and ``chi2_lambda`` of `Inception.windows`.

    Returns
    -------
    pandas.DataFrame
        The ``curve``, the window's length in ``window_days`` and the paper's ``value``, which is
        scaled from 0 at the curve's minimum to 1 at its maximum. ``ours`` is scaled likewise, and
        comes from our window of the nearest length. ``gap`` is the distance between the two.

    Examples
    --------
    >>> import lppls_core as lc
    >>> protocol = lc.Protocol.published(2000)
    >>> result = lc.find_inception(lc.load_index("sp500"), "2007-06-01", protocol)
    >>> print(beside_drawn("sp500", result.t2, result.windows)["gap"].median().round(3))
    0.001
    """
    drawn = store.read_table("curves").query("series == @series and t2 == @t2")
    costs = windows[["chi2_np", "chi2_lambda"]].set_index((t2 - windows["t1"]).dt.days)
    costs = costs[costs["chi2_lambda"].notna()]
    scaled = (costs - costs.min()) / (costs.max() - costs.min())
    nearest = scaled.reindex(drawn["window_days"], method="nearest").set_axis(drawn.index)
    ours = nearest["chi2_np"].where(drawn["curve"] == "chi2_np", nearest["chi2_lambda"])
    return drawn.assign(ours=ours, gap=(ours - drawn["value"]).abs())
