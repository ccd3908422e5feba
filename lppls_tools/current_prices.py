"""Prices up to the present. The paper needs only the past, so the core never renews its cache."""

import re
import time
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.dates import as_label
from lppls_core.prices.indices import INDICES, find_index

from . import yahoo

FRESH_FOR = pd.Timedelta(hours=1)  # a cache this young answers for a day that is still under way
OVER_EVERYWHERE = pd.Timedelta(hours=36)  # from a date's start in UTC to its end in the last zone
TICKER = re.compile(r"\^?[A-Za-z0-9][\w.=&^-]{0,39}", re.ASCII)


def load_index(name: str, until: Any = None, *, refresh: bool = False) -> pd.Series:
    """Daily closes of ``"sp500"``, ``"ibovespa"`` or ``"ssec"``.

    Looks for ``<name>.csv`` in the folder named by ``LPPLS_DATA``, then for the bundled file
    (S&P 500, 1978–2015), then asks `load_ticker`, to which ``until`` and ``refresh`` go. A file
    that cannot meet them answers with a warning. ``attrs["source"]`` says which was used.
    """
    prices = find_index(name, partial(load_ticker, until=until, refresh=refresh))
    source = prices.attrs[attrs.SOURCE]
    is_a_file = "Yahoo" not in source
    if is_a_file and (refresh or _ends_before(prices, until)):
        warnings.warn(
            f"{name} comes from {source}, which ends on {prices.index[-1].date()}. For current "
            f'prices, use Yahoo\'s ticker: load_ticker("{INDICES[name]}"), or '
            f'--ticker "{INDICES[name]}".',
            stacklevel=2,
        )
    return prices


def load_ticker(ticker: str, until: Any = None, *, refresh: bool = False) -> pd.Series:
    """The whole history of a Yahoo ticker's adjusted daily closes.

    The cache answers unless it lacks the date ``until`` (``"today"`` asks for the latest) or
    ``refresh`` is true, in which case the history is downloaded anew. If that fails, the cache
    answers with a warning. A session that is still under way has no close, and is left out.
    ``LPPLS_OFFLINE=1`` forbids the network, and ``LPPLS_CACHE`` moves the cache.
    """
    if not isinstance(ticker, str) or not TICKER.fullmatch(ticker):
        raise ValueError(f"{ticker!r} is not a ticker; Yahoo's look like AAPL, ^GSPC or BTC-USD")
    ticker = ticker.upper()
    path = yahoo.cache_path(ticker)
    return yahoo.load_history(ticker, lambda cached: refresh or _is_stale(cached, path, until))


def _is_stale(prices: pd.Series, path: Path, until: Any) -> bool:
    """Whether Yahoo may have closes that the cache has not. The user's time zone plays no part."""
    if until is None:
        return False
    day = as_label(until, prices.index, "until").normalize()
    last = prices.index[-1]
    if day < last:
        return day < prices.index[0]
    saved = pd.Timestamp(path.stat().st_mtime, unit="s")
    if saved >= day + OVER_EVERYWHERE:
        return day > last
    return abs(pd.Timestamp(time.time(), unit="s") - saved) >= FRESH_FOR


def _ends_before(prices: pd.Series, until: Any) -> bool:
    with suppress(ValueError):  # what is no date is left to the function that takes it as t2
        return as_label(until, prices.index, "until") >= prices.index[-1] + pd.offsets.BDay()
    return False
