"""Where the indices' prices come from: a folder, the bundled file, the cache, or Yahoo."""

import logging
import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from .. import validation
from .dates import as_label
from .files import read_closes, read_index_file
from .yahoo import PricesUnavailable, load_ticker

__all__ = ["INDICES", "PricesUnavailable", "load_index", "load_ticker"]

INDICES = {"sp500": "^GSPC", "ibovespa": "^BVSP", "ssec": "000001.SS"}


def load_index(name: str, until: Any = None, *, refresh: bool = False) -> pd.Series:
    """Daily closes of ``"sp500"``, ``"ibovespa"`` or ``"ssec"``.

    Looks for ``<name>.csv`` in the folder named by ``LPPLS_DATA``, then for the bundled file
    (S&P 500, 1978–2015), then asks `load_ticker`, to which ``until`` and ``refresh`` go. A file
    that cannot meet them answers with a warning. ``attrs["source"]`` says which was used.
    """
    validation.choice("the index name", name, INDICES)
    if (prices := local_prices(name)) is not None:
        if refresh or _ends_before(prices, until):
            warnings.warn(
                f"{name} comes from {prices.attrs['source']}, which ends on "
                f"{prices.index[-1].date()}. For current prices, use Yahoo's ticker: "
                f'load_ticker("{INDICES[name]}"), or --ticker "{INDICES[name]}".',
                stacklevel=2,
            )
        return named(name, prices)
    try:
        return named(name, load_ticker(INDICES[name], until, refresh=refresh))
    except PricesUnavailable as error:
        raise PricesUnavailable(
            f"{error} Download it with a network (`make data PRICES=yahoo`), "
            f"or set LPPLS_DATA to a folder that holds {name}.csv."
        ) from error


def local_prices(name: str) -> pd.Series | None:
    """The index's file in ``LPPLS_DATA``, or else its bundled file, if it has either."""
    folder = os.environ.get("LPPLS_DATA")
    if folder and not Path(folder).is_dir():
        raise ValueError(f"LPPLS_DATA names {folder!r}, which is not a folder")
    if folder and (own := Path(folder, f"{name}.csv")).exists():
        return read_index_file(own, f"{own.name} in LPPLS_DATA")
    if not (bundled := Path(__file__).with_name(f"{name}.csv")).exists():
        return None
    prices = read_closes(bundled)
    prices.attrs = {"source": "the bundled file"}
    return prices


def named(name: str, prices: pd.Series) -> pd.Series:
    """The prices under the index's name, with their source noted in the log."""
    source = prices.attrs["source"]
    logging.getLogger("lppls_core").info("%s: %d closes from %s", name, len(prices), source)
    return prices.rename(name)


def _ends_before(prices: pd.Series, until: Any) -> bool:
    with suppress(ValueError):  # what is no date is left to the function that takes it as t2
        return as_label(until, prices.index, "until") >= prices.index[-1] + pd.offsets.BDay()
    return False
