"""Daily closes from Yahoo through yfinance, kept in a cache that no failure can damage."""

import os
import re
import time
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd
import platformdirs

from ..atomic import write_text
from .dates import as_label

RETRY_PAUSES = (1.0, 3.0)  # seconds before the second and third attempts
FRESH_FOR = pd.Timedelta(hours=1)  # a cache this young is never refreshed


class PricesUnavailable(ValueError):
    """The prices are not on this machine and could not be downloaded."""


def read_closes(path: Path) -> pd.Series:
    """A ``date,close`` file written by this package."""
    table = pd.read_csv(path, converters={"close": float})  # float() restores every bit
    dates = pd.DatetimeIndex(pd.to_datetime(table["date"], format="%Y-%m-%d")).as_unit("us")
    if table.empty:
        raise ValueError("it has no rows")
    return pd.Series(table["close"].to_numpy(), dates, name="close")


def cache_path(ticker: str) -> Path:
    folder = os.environ.get("LPPLS_CACHE") or platformdirs.user_cache_dir("lppls-core")
    return Path(folder, f"yahoo-{quote(ticker, safe='')}.csv")


def load_ticker(ticker: str, until: Any = None) -> pd.Series:
    """The whole history of a Yahoo ticker's adjusted daily closes.

    The cache answers unless it lacks the date ``until`` (``"today"`` asks for the latest), in
    which case the history is downloaded anew. If that fails, the cache answers with a warning.
    ``LPPLS_OFFLINE=1`` forbids the network, and ``LPPLS_CACHE`` moves the cache.
    """
    if not isinstance(ticker, str) or not re.fullmatch(
        r"\^?[A-Za-z0-9][\w.=&^-]{0,39}", ticker, re.A
    ):
        raise ValueError(f"{ticker!r} is not a ticker; Yahoo's look like AAPL, ^GSPC or BTC-USD")
    ticker = ticker.upper()
    path, source = cache_path(ticker), f"the cache of Yahoo's {ticker}"
    prices = _cached(path)
    if prices is None or _is_stale(prices, path, until):
        try:
            prices, source = _refresh(ticker, path, prices), f"a download of Yahoo's {ticker}"
        except PricesUnavailable as error:
            if prices is None:
                raise
            warnings.warn(f"{error} Using the cache, to {prices.index[-1].date()}.", stacklevel=2)
    prices.attrs = {"source": source}
    return prices.rename(ticker)


def _cached(path: Path) -> pd.Series | None:
    try:
        return read_closes(path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (KeyError, ValueError):
        warnings.warn(f"Ignoring the damaged cache file {path}.", stacklevel=3)
        return None


def _is_stale(prices: pd.Series, path: Path, until: Any) -> bool:
    """Whether Yahoo may have a close for ``until`` that the cache has not."""
    if until is None:
        return False
    day, last = as_label(until, prices.index, "until").normalize(), prices.index[-1]
    saved = pd.Timestamp.fromtimestamp(path.stat().st_mtime)
    if day > last:  # unless it is today's, and was asked for a moment ago
        return not (day >= saved.normalize() > last - pd.Timedelta(days=5) and _is_fresh(saved))
    return day == last and saved.normalize() <= last and not _is_fresh(saved)  # saved mid-session


def _is_fresh(saved: pd.Timestamp) -> bool:
    return pd.Timestamp.now() - saved < FRESH_FOR


def _refresh(ticker: str, path: Path, cached: pd.Series | None) -> pd.Series:
    # Adjusted closes change with each dividend, so a history is replaced, never extended.
    prices = _download(ticker)
    if cached is not None and (
        len(prices) < 0.99 * len(cached) or prices.index[-1] < cached.index[-1]
    ):
        raise PricesUnavailable(f"Yahoo sent less of {ticker} than the cache holds.")
    try:
        write_text(path, prices.to_csv(lineterminator="\n"))
    except OSError as error:
        warnings.warn(f"Could not cache {ticker}: {error}", stacklevel=3)
    return prices


def _download(ticker: str) -> pd.Series:
    if os.environ.get("LPPLS_OFFLINE", "").lower() not in ("", "0", "false"):
        raise PricesUnavailable(f"LPPLS_OFFLINE forbids downloading {ticker}.")
    from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

    for pause in (0, *RETRY_PAUSES):
        time.sleep(pause)
        try:
            return _history(ticker)
        except (YFTickerMissingError, PricesUnavailable) as error:
            raise PricesUnavailable(f"Yahoo has no prices for {ticker}.") from error
        except YFRateLimitError:
            cause = "Yahoo's rate limit was hit"
        except Exception as error:  # yfinance lets through whatever its transport or parser raises
            cause = f"no network, or no usable reply from Yahoo ({type(error).__name__})"
    raise PricesUnavailable(
        f"Could not download {ticker} in {len(RETRY_PAUSES) + 1} tries: {cause}."
    )


def _history(ticker: str) -> pd.Series:
    import yfinance

    debug = yfinance.config.debug
    hidden, debug.hide_exceptions = debug.hide_exceptions, False  # or failures look like no data
    try:
        closes = yfinance.Ticker(ticker).history(period="max", auto_adjust=True)["Close"].dropna()
    finally:
        debug.hide_exceptions = hidden
    if closes.empty:
        raise PricesUnavailable("the reply was empty")
    # Dropping the zone keeps the exchange's own date; converting to UTC would not.
    closes.index = closes.index.tz_localize(None).normalize().as_unit("us").rename("date")
    return closes[~closes.index.duplicated(keep="last")].rename("close")
