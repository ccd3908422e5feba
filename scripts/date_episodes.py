"""Date six chosen bubbles by every rule, as a check against absurd dates.

    python scripts/date_episodes.py ../shared

This writes data/trust/episodes.csv, which notebook 10 reads. The folder holds prices that are not
ours to redistribute, and bubbles/episodes.csv, whose columns are `prices` (a file in the folder),
`t2`, and the `earliest` and `latest` plausible start. Those ranges are model-labelled.
"""

import argparse
from pathlib import Path

import pandas as pd

import lppls_tools as lt
from lppls_core.replication import store
from lppls_tools.studies import rivals


def table(folder: Path) -> pd.DataFrame:
    rows = []
    for episode in pd.read_csv(folder / "bubbles" / "episodes.csv").itertuples():
        prices = lt.read_prices(folder / episode.prices)
        result = lt.diagnose(prices, episode.t2)
        row = {"series": Path(episode.prices).stem, "t2": episode.t2}
        row |= {"earliest": episode.earliest, "latest": episode.latest}
        row |= {"first": result.interval[0], "last": result.interval[1]}
        rows.append(row | rivals.starts(result))
    return pd.DataFrame(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    store.save_table("trust/episodes", table(parser.parse_args().folder), store.root())
