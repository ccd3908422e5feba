"""Rebuild the bundled S&P 500 closes from the `great-tables` wheel.

pip download --no-deps great-tables==1.2.0
python scripts/bundle_sp500.py great_tables-1.2.0-py3-none-any.whl > lppls_core/prices/sp500.csv
"""

import sys
import zipfile

import pandas as pd

with zipfile.ZipFile(sys.argv[1]) as wheel, wheel.open("great_tables/data/04-sp500.csv") as file:
    table = pd.read_csv(file, dtype=str, usecols=["date", "close"])
table[table["date"] >= "1978"].sort_values("date").to_csv(sys.stdout, index=False)
