"""Where the indices' prices come from: a folder, the bundled file, the cache, or Yahoo."""

import logging
import os
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from .. import validation
from .reader import read_prices
from .yahoo import PricesUnavailable, load_ticker, read_closes

__all__ = ["INDICES", "PricesUnavailable", "load_index", "load_ticker"]

INDICES = {"sp500": "^GSPC", "ibovespa": "^BVSP", "ssec": "000001.SS"}


def load_index(name: str, until: Any = None) -> pd.Series:
    """Daily closes of ``"sp500"``, ``"ibovespa"`` or ``"ssec"``.

    Looks for ``<name>.csv`` in the folder named by ``LPPLS_DATA``, then for the bundled file
    (S&P 500, 1978–2015), then asks `load_ticker`, to which ``until`` goes. ``attrs["source"]``
    says which was used.
    """
    validation.choice("the index name", name, INDICES)
    folder = os.environ.get("LPPLS_DATA")
    if folder and not Path(folder).is_dir():
        raise ValueError(f"LPPLS_DATA names {folder!r}, which is not a folder")
    if folder and (own := Path(folder, f"{name}.csv")).exists():
        prices, source = _read_own(own), f"{own.name} in LPPLS_DATA"
    elif (bundled := Path(__file__).with_name(f"{name}.csv")).exists():
        prices, source = read_closes(bundled), "the bundled file"
    else:
        try:
            prices = load_ticker(INDICES[name], until)
        except PricesUnavailable as error:
            raise PricesUnavailable(
                f"{error} Download it with a network (`make data`), "
                f"or set LPPLS_DATA to a folder that holds {name}.csv."
            ) from error
        source = prices.attrs["source"]
    prices.attrs = {"source": source}
    logging.getLogger("lppls_core").info("%s: %d closes from %s", name, len(prices), source)
    return prices.rename(name)


def _read_own(path: Path) -> pd.Series:
    """An index has no splits, so the reader's warning of one would only flag real jumps."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return read_prices(path)
