"""Real exports, read in place: they may not be redistributed. expected.csv has their readings."""

import csv
import warnings
from pathlib import Path

import pandas as pd
import pytest

from lppls_tools.reader import read_prices

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "price-files"


def cases():
    if not (FOLDER / "expected.csv").exists():
        reason = "the third-party files in ../shared/price-files are absent"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    with (FOLDER / "expected.csv").open(encoding="utf-8") as file:
        return [pytest.param(row, id=row["file"]) for row in csv.DictReader(file)]


@pytest.mark.parametrize("expected", cases())
def test_real_file_needs_no_option(expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        closes = read_prices(FOLDER / expected["file"])
    assert len(closes) == int(expected["rows"])
    assert closes.attrs["column"] == expected["price_column"]
    for place, end in ((0, "first"), (-1, "last")):
        assert closes.index[place] == pd.Timestamp(expected[f"{end}_date"])
        assert closes.iloc[place] == float(expected[f"{end}_close"])
    # The only jump in these files is Shanghai's doubling when price limits were lifted.
    jumps = ["1992-05-21" in str(warning.message) for warning in caught]
    assert jumps == ([True] if expected["file"] == "netease_gbk.csv" else [])
