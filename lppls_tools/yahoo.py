"""Daily closes from Yahoo through yfinance, kept in a cache that no failure can damage."""

import logging
import re
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import pandas as pd

from lppls_core.atomic import write_text
from lppls_core.prices import attrs
from lppls_core.prices.downloads import (
    PricesUnavailable,
    cache_folder,
    connection_failure,
    is_offline,
    silenced,
)
from lppls_core.prices.files import read_closes

RETRY_PAUSES = (1.0, 3.0)  # seconds before the second and third attempts
QUOTE_DELAY = pd.Timedelta(minutes=30)  # from the end of a session until Yahoo has its close
NO_SUCH_PRICES = "no data found|data doesn't exist"  # Yahoo's words, as against a fault of its own


class _Reply(NamedTuple):
    prices: pd.Series
    closes: pd.Series  # the prices, less that of a session still under way
    truncated: bool  # they fall short of the span that Yahoo itself gives for the ticker


def cache_path(ticker: str) -> Path:
    return cache_folder() / f"yahoo-{quote(ticker, safe='')}.csv"


def load_history(ticker: str, is_stale: Callable[[pd.Series], bool] | None = None) -> pd.Series:
    """A ticker's adjusted daily closes: from the cache, unless that is a part or ``is_stale``.

    If a download fails, the cache answers with a warning. A session under way is left out.
    """
    path = cache_path(ticker)
    prices = _cached(path)
    source = f"the cache of Yahoo's {ticker}"
    if prices is None or path.with_suffix(".truncated").exists() or (is_stale and is_stale(prices)):
        try:
            prices = _refresh(ticker, path, prices)
            source = f"a download of Yahoo's {ticker}"
        except PricesUnavailable as error:
            if prices is None:
                raise
            warnings.warn(f"{error} Using the cache, to {prices.index[-1].date()}.", stacklevel=3)
    prices.attrs = {attrs.SOURCE: source}
    return prices.rename(ticker)


def _cached(path: Path) -> pd.Series | None:
    try:
        return read_closes(path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (KeyError, ValueError):
        warnings.warn(f"Ignoring the damaged cache file {path}.", stacklevel=3)
        return None


def _refresh(ticker: str, path: Path, cached: pd.Series | None) -> pd.Series:
    # Adjusted closes change with each dividend, so a history is replaced, never extended.
    prices, closes, truncated = _download(ticker)
    if cached is not None and (
        len(prices) < 0.99 * len(cached) or prices.index[-1] < cached.index[-1]
    ):
        raise PricesUnavailable(
            f"Yahoo sent less of {ticker} than the cache holds. To accept that, delete {path}."
        )
    if truncated:
        warnings.warn(
            f"Yahoo sent only a part of {ticker}, from {closes.index[0].date()} to "
            f"{closes.index[-1].date()}. The next call will ask for the rest.",
            stacklevel=3,
        )
    mark = path.with_suffix(".truncated")
    try:
        if truncated:  # first, so that no interruption leaves a part unmarked
            write_text(mark, "")
        write_text(path, closes.to_csv(lineterminator="\n"))
        if not truncated:
            mark.unlink(missing_ok=True)
    except OSError as error:
        warnings.warn(f"Could not cache {ticker}: {error}", stacklevel=3)
    return closes


def _download(ticker: str) -> _Reply:
    if is_offline():
        raise PricesUnavailable(f"LPPLS_OFFLINE forbids downloading {ticker}.")
    from yfinance.data import YfData
    from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

    parts = []
    for pause in (0, *RETRY_PAUSES):
        time.sleep(pause)
        failure = PricesUnavailable
        with suppress(AttributeError):  # yfinance remembers replies, the faulty ones included
            YfData.cache_get.cache_clear()
        try:
            with silenced(logging.getLogger("yfinance")):
                reply = _ask(ticker)
            if not reply.truncated:
                return reply
            parts.append(reply)
        except PricesUnavailable:
            raise
        except YFRateLimitError:
            cause = "Yahoo's rate limit was hit"
        except YFTickerMissingError as error:
            cause = f"Yahoo's server failed ({getattr(error, 'yahoo_reason', '') or 'no reason'})"
        except Exception as error:  # yfinance lets through whatever its transport or parser raises
            cause = f"no usable reply from Yahoo ({type(error).__name__})"
            if unreached := connection_failure(error, "Yahoo"):
                failure, cause = type(unreached), str(unreached)
    if parts:
        return max(parts, key=lambda part: len(part.prices))
    raise failure(f"Could not download {ticker} in {len(RETRY_PAUSES) + 1} tries: {cause}.")


def _ask(ticker: str) -> _Reply:
    prices, about = _history(ticker)
    if prices.empty or (closes := _finished(prices, about)).empty:
        raise PricesUnavailable(f"Yahoo has no prices for {ticker}.")
    first, last = prices.index[[0, -1]]
    # yfinance asks for 99 years at most, and the margins allow for holidays and a thin start.
    listed = max(about.get("firstTradeDate") or first, last - pd.Timedelta(days=98 * 365))
    traded = about.get("regularMarketTime") or last
    truncated = (first - listed).days > 31 or (traded - last).days > 10
    return _Reply(_by_date(prices), _by_date(closes), truncated)


def _history(ticker: str) -> tuple[pd.Series, Any]:
    """The prices, and Yahoo's description of the ticker. Only a fault raises an error."""
    import yfinance
    from yfinance.exceptions import YFPricesMissingError, YFTzMissingError

    source = yfinance.Ticker(ticker)
    debug = yfinance.config.debug
    hidden = debug.hide_exceptions  # or failures look like no data
    debug.hide_exceptions = False
    try:
        try:
            prices = source.history(period="max", auto_adjust=True)["Close"].dropna()
        except YFTzMissingError:
            source.history(period="5d")  # this needs no time zone, and so raises Yahoo's own reason
            raise
        return prices, source.history_metadata
    except YFPricesMissingError as error:
        if (
            re.search(NO_SUCH_PRICES, str(error), re.I)
            or "instrumentType" in source.history_metadata
        ):
            return pd.Series(), {}
        raise
    finally:
        debug.hide_exceptions = hidden


def _finished(prices: pd.Series, about: Any) -> pd.Series:
    """Yahoo lists the running price as the day's close, so that row waits for the session's end."""
    now = pd.Timestamp(time.time(), unit="s", tz=prices.index.tz)
    today = now.date()
    days = prices.index.date
    closed = False
    if session := about.get("currentTradingPeriod", {}).get("regular"):
        day = session["start"].date()
        closed = day > today or (day == today and now > session["end"] + QUOTE_DELAY)
    return prices[days <= today if closed else days < today]


def _by_date(prices: pd.Series) -> pd.Series:
    # Dropping the zone keeps the exchange's own date; converting to UTC would not.
    dates = prices.index.tz_localize(None).normalize().as_unit("us").rename("date")
    return prices.set_axis(dates)[~dates.duplicated(keep="last")].rename("close")
