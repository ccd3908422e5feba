"""Make the two tables of notebook 06 that are too slow to compute at every `make figures`.

    python scripts/measure_claims.py

data/claims/literal.csv has the real panels under literal readings of the paper's filter.
data/claims/plateau.csv has the minimum of the mean χ²np in repeats of the experiment of Figure 1.
"""

import pandas as pd

from lppls_core.prices.indices import INDICES
from lppls_core.replication import panels, regression, store
from lppls_tools.studies import choices

READINGS = {
    "fits outside the ranges are discarded": {"discard": True},
    "tc may lie inside the window": {"tc_inside": True},
    "both": {"discard": True, "tc_inside": True},
}
REPEATS = 20


def literal(series: str, protocols: panels.Protocols | None = None) -> pd.DataFrame:
    """An index's panels under each reading. By default, all four under the stated protocol."""
    protocols = protocols or panels.protocols(series, "stated")
    return choices.one_at_a_time(series, panels.load(series), READINGS, protocols)


def plateau(seeds: range) -> pd.DataFrame:
    """For each seed, the start t1 at which the mean χ²np of 20,000 runs is lowest."""
    rows = []
    for seed in seeds:
        experiment = regression.run("figure", seed=seed)
        size = experiment.sizes[experiment.costs["chi2_np"].mean(axis=0).argmin()]
        rows.append({"seed": seed, "lowest_at": -size})  # the paper counts back from t2
    return pd.DataFrame(rows)


if __name__ == "__main__":
    store.save_table("claims/literal", pd.concat(map(literal, INDICES)), store.root())
    store.save_table("claims/plateau", plateau(range(REPEATS)), store.root())
