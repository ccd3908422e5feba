"""Compare the confidence indicator, day by day, with two published curves of it.

    python scripts/compare_indicator.py ../shared/indicator

This writes data/monitor/agreement.csv, which notebook 09 reads. The folder holds three files that
are not ours to redistribute. The curves were measured from the papers' vector drawings.

    sornette2015_fig8.csv      date, confidence   Figure 8 of Sornette et al. (2015), on the SSEC
    shuzhu2020_fig2.csv        date, pos, neg     Figure 2 of Shu & Zhu (2020), on Bitcoin
    bitcoin_coinmarketcap.csv  Date, Close        The prices behind the second
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import lppls_tools as lt
from lppls_core.replication import panels, store
from lppls_tools.monitoring.indicator import confidence
from lppls_tools.studies import signals

DEFAULT = lt.Protocol.confidence()
SHANGHAI = {
    "default": DEFAULT,
    "maximum error": DEFAULT.replace(filter=lt.Filter.confidence(error_measure="max")),
}
# Shu & Zhu also impose the damping during the search and test the residuals, which we cannot.
THEIR_FILTER = lt.Filter(
    m=(0.01, 0.99),
    omega=(2, 25),
    tc=(0, 1 / 5),
    damping=1,
    oscillations=2.5 / np.pi,  # their 2.5 limits (ω/2) ln(...), where ours limits (ω/2π) ln(...)
    relative_error=0.15,
    error_measure="max",
)
BITCOIN = {
    "theirs": DEFAULT.replace(
        shortest=30, longest=650, m=(0, 1), tc=(0, 1 / 3), filter=THEIR_FILTER
    ),
    "default": DEFAULT,
}
BASELINE_ROWS = 125  # the default indicator's shortest window


def read_curves(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, index_col="date", parse_dates=True)
    return table.rename(columns={"confidence": "pos"}).filter(["pos", "neg"])


def compare(market: str, prices: pd.Series, curves: pd.DataFrame, settings: dict) -> pd.DataFrame:
    """A row for each of the settings and each curve, and the same for a trivial signal."""
    ours = {
        name: pd.DataFrame([confidence(prices[:t2], t2, each) for t2 in curves.index], curves.index)
        for name, each in settings.items()
    }
    change = np.log(prices).diff(BASELINE_ROWS)
    ours["plain rise or fall"] = pd.DataFrame(
        {"confidence_pos": change.clip(lower=0), "confidence_neg": (-change).clip(lower=0)}
    )
    return pd.DataFrame(
        {"market": market, "sign": sign, "settings": name}
        | signals.agreement(table[f"confidence_{sign}"], curves[sign])
        for sign in curves
        for name, table in ours.items()
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    try:
        ssec = panels.load("ssec")
        ssec_curves = read_curves(folder / "sornette2015_fig8.csv")
        bitcoin = lt.read_prices(folder / "bitcoin_coinmarketcap.csv")
        bitcoin_curves = read_curves(folder / "shuzhu2020_fig2.csv")
    except (OSError, ValueError) as error:
        parser.error(str(error))
    table = pd.concat(
        [
            compare("SSEC", ssec, ssec_curves, SHANGHAI),
            compare("Bitcoin", bitcoin, bitcoin_curves, BITCOIN),
        ]
    )
    store.save_table("monitor/agreement", table, store.root())
    print(table.to_string(index=False, float_format="{:.2f}".format))
