"""Scan the paper's own synthetic points under two lower bounds on m, and write data/drawing.csv.

    python scripts/scan_drawing.py ../shared/paper/synthetic.csv

That file has the columns date and log_price, measured from the vector drawing of the paper's
Figure 2. It is not ours to redistribute.
"""

import sys

import numpy as np
import pandas as pd

from lppls_core.replication import panels, store


def scan(log_prices: pd.Series) -> pd.DataFrame:
    tables = []
    published = panels.protocols("synthetic", "published")
    for lowest in (-2, -10):
        protocols = {t2: each.replace(m=(lowest, 2)) for t2, each in published.items()}
        table = panels.compare("synthetic", panels.scan_each(np.exp(log_prices), protocols))
        tables.append(table[["t2", "tau", "lam", "days_off", "lam_ratio"]].assign(lowest_m=lowest))
    return pd.concat(tables, ignore_index=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    points = pd.read_csv(sys.argv[1], index_col="date", parse_dates=True)
    store.save_table("drawing", scan(points["log_price"]), store.root())
