"""Run the test for a bubble on six chosen ones.

    python scripts/detect_episodes.py ../shared

This writes data/montecarlo/test_episodes.csv. date_episodes.py describes the folder. Bubbles that
were chosen for their fame cannot show how often the test misses: measure_markets.py does that.
"""

import argparse
from pathlib import Path

import pandas as pd

import lppls_tools as lt
from lppls_core.replication import store


def table(folder: Path) -> pd.DataFrame:
    rows = []
    for episode in pd.read_csv(folder / "bubbles" / "episodes.csv").itertuples():
        prices = lt.read_prices(folder / episode.prices)
        evidence = lt.diagnose(prices, episode.t2).evidence
        rows.append({"prices": Path(episode.prices).stem, "t2": episode.t2} | vars(evidence))
    return pd.DataFrame(rows).drop(columns="surrogates")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    store.save_table("montecarlo/test_episodes", table(parser.parse_args().folder), store.root())
