"""Turn the tables' readings into each method's scores and flags, and judge the test's promises."""

import numpy as np
import pandas as pd

from ...evidence.levels import SIGNIFICANT, STRONG
from . import bootstrap

TEST = "The test"
RUN_UP = "Size of the run-up"


def flagged(table: pd.DataFrame) -> pd.Series:
    """Whether the test finds evidence of a bubble, and not of a negative one."""
    return (table["p_value"] <= SIGNIFICANT) & (table["direction"] > 0)


def scores(table: pd.DataFrame) -> pd.DataFrame:
    """A column for each method that was measured on these rows. Higher is more like a bubble."""
    rising = table["higher"] == 1
    found = {
        TEST: -table["direction"] * np.log(table["p_value"]),
        "PSY p-value": (-table["psy_p_value"]).where(rising, -np.inf),
        "PSY statistic": table["psy_statistic"].where(rising, -np.inf),
        "PSY on monthly closes": table["psy_monthly"].where(rising, -np.inf),
    }
    if "confidence" in table and table["confidence"].notna().all():
        found["Confidence indicator"] = table["confidence"]
    if "tc_days" in table:
        found["Nearness of tc"] = -table["tc_days"].abs()
        found["Nearness of tc, paper's rule"] = -table["paper_tc_days"].abs()
    if "run_up_rank" in table:
        found[RUN_UP] = table["run_up_rank"]
    return pd.DataFrame(found)


def flags_at_level(table: pd.DataFrame) -> pd.DataFrame:
    """The flags of the methods that have a 5% level of their own."""
    rising = table["higher"] == 1
    return pd.DataFrame(
        {
            TEST: flagged(table),
            "PSY at 5%, wild bootstrap": rising & (table["psy_p_value"] <= SIGNIFICANT),
            "PSY at 5%, random walks": rising & (table["psy_statistic"] > table["psy_critical"]),
        }
    )


def flags(table: pd.DataFrame, dates: pd.DataFrame) -> pd.DataFrame:
    """Those flags, and each rival's when it is set to flag as many of ``dates`` as the test."""
    found = flags_at_level(table)
    count = flagged(dates).sum()
    own = scores(table).drop(columns=TEST)
    for method, reference in scores(dates).filter(own.columns).items():
        # Ties at the threshold are flagged, but never the lowest score, which means no signal.
        threshold = reference[reference > reference.min()].nlargest(count).min()
        found[method] = own[method] >= threshold
    return found


def quoted(table: pd.DataFrame) -> pd.DataFrame:
    """From the table of daily flags, the shares that the answers of `diagnose` rest on."""
    rise = table["direction"] > 0
    weak = table["p_value"] > STRONG
    retested = table["gone"].notna()
    gone = table["gone"] == 1
    judged = table["range_first"].notna() & table["peak_days"].notna()
    width = (table["range_last"] - table["range_first"])[judged].median()
    peak = table["peak_days"]
    measures = {
        "weak flag gone": (gone, retested & rise & weak),
        "strong flag gone": (gone, retested & rise & ~weak),
        "weak flag gone, falls included": (gone, retested & weak),
        "strong flag gone, falls included": (gone, retested & ~weak),
        "flag has a tc_range": (table["range_first"].notna(), rise),
        "tc_range holds the peak": (
            peak.between(table["range_first"], table["range_last"]),
            judged,
        ),
        "peak before tc_range": (peak < table["range_first"], judged),
        "peak after tc_range": (peak > table["range_last"], judged),
        "fixed range holds the peak": (peak <= width, judged),
    }
    weights = bootstrap.year_weights(table["t2"])
    rows = []
    for name, (event, among) in measures.items():
        value, error = bootstrap.estimate(bootstrap.share(weights, event, among))
        rows.append((name, among.sum(), (event & among).sum(), value, error))
    return pd.DataFrame(rows, columns=["measure", "cases", "count", "share", "error"])
