"""Where the indices' prices come from: a folder, the bundled file, the cache, or Yahoo."""

import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from .. import validation
from ..beyond import tools
from . import attrs
from .downloads import PricesUnavailable, from_yahoo
from .files import read_index_file

INDICES = {"sp500": "^GSPC", "ibovespa": "^BVSP", "ssec": "000001.SS"}


def load_index(name: str, until: Any = None, *, refresh: bool = False) -> pd.Series:
    """Daily closes of ``"sp500"``, ``"ibovespa"`` or ``"ssec"``.

    Looks for ``<name>.csv`` in the folder named by ``LPPLS_DATA``, then for the bundled file
    (S&P 500, 1978–2015), then asks Yahoo. ``attrs["source"]`` says which was used. ``until`` and
    ``refresh`` ask for current prices, which the tools' `load_index` supplies.
    """
    if until is not None or refresh:
        return tools("current_prices").load_index(name, until, refresh=refresh)
    return find_index(name, from_yahoo)


def find_index(name: str, download: Callable[[str], pd.Series]) -> pd.Series:
    """The index's local file, or else what ``download`` gives for its ticker."""
    validation.choice("the index name", name, INDICES)
    if (prices := local_prices(name)) is not None:
        return named(name, prices)
    try:
        return named(name, download(INDICES[name]))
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
    bundled = Path(__file__).with_name(f"{name}.csv")
    return read_index_file(bundled, "the bundled file") if bundled.exists() else None


def named(name: str, prices: pd.Series) -> pd.Series:
    """The prices under the index's name, with their source noted in the log."""
    source = prices.attrs[attrs.SOURCE]
    logging.getLogger("lppls_core").info("%s: %d closes from %s", name, len(prices), source)
    return prices.rename(name)
