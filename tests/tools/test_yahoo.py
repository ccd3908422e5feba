"""Prices from Yahoo. Downloads run yfinance's own code; only its transport is replaced."""

import time

import pandas as pd
import pytest
import requests
import yfinance
from curl_cffi.requests import exceptions as curl
from fake_yahoo import SERVER_FAULTS, refusal, seconds
from fake_yahoo import server as server
from fake_yahoo import user_s_zone as user_s_zone
from fake_yahoo import zone_cache as zone_cache
from yfinance.exceptions import YFRateLimitError

import lppls_core as lc
from lppls_core import atomic
from lppls_core.prices import downloads, snapshots
from lppls_tools import yahoo


def test_offline_asks_nothing_and_names_both_ways_to_get_prices(server, monkeypatch):
    monkeypatch.setenv("LPPLS_OFFLINE", "1")
    with pytest.raises(ValueError, match=r"make data.*LPPLS_DATA"):
        lc.load_index("ssec")
    assert server.requests == 0


def test_a_download_keeps_the_exchange_s_dates_and_is_cached(server):
    first = lc.load_index("ssec")
    assert (first.index[0], first.iloc[0], len(first)) == (pd.Timestamp("2020-01-06"), 100, 60)
    server.requests = 0
    second = lc.load_index("ssec")
    pd.testing.assert_series_equal(first, second, check_exact=True, check_freq=False)
    assert server.requests == 0
    assert ("download" in first.attrs["source"], "cache" in second.attrs["source"]) == (True, True)
    assert yfinance.config.debug.hide_exceptions


@pytest.mark.parametrize(
    ("now", "session_ends", "last"),
    [
        ("2020-03-27 13:00", "2020-03-27 16:00", "2020-03-26"),
        ("2020-03-27 16:10", "2020-03-27 16:00", "2020-03-26"),  # quotes come with a delay
        ("2020-03-27 17:00", "2020-03-27 16:00", "2020-03-27"),
        ("2020-03-27 23:00", "2020-03-30 16:00", "2020-03-27"),
        ("2020-03-27 23:00", "2020-03-28 00:00", "2020-03-26"),  # a market that never shuts
        ("2020-03-27 17:00", "2020-03-26 16:00", "2020-03-26"),
        ("2020-03-27 17:00", None, "2020-03-26"),
        ("2020-03-28 01:00", None, "2020-03-27"),
    ],
)
def test_a_running_price_is_never_taken_for_the_close(server, monkeypatch, now, session_ends, last):
    server.zone = "America/New_York"
    if session_ends:
        end = seconds(session_ends, server.zone)
        session = {"start": end - 23400, "end": end, "gmtoffset": -14400, "timezone": "EDT"}
        server.meta = {"currentTradingPeriod": {"regular": session}}
    monkeypatch.setattr(time, "time", lambda: seconds(now, server.zone))
    assert yahoo.load_history("NYC").index[-1] == pd.Timestamp(last)
    assert yahoo.read_closes(yahoo.cache_path("NYC")).index[-1] == pd.Timestamp(last)


@pytest.mark.parametrize("name", SERVER_FAULTS)
def test_a_fault_of_the_server_is_retried_and_not_taken_for_a_missing_ticker(server, name):
    for _ in ("before yfinance knows the ticker's zone", "after"):
        server.errors = [SERVER_FAULTS[name]] * 9
        with pytest.raises(ValueError, match=r"3 tries: .*(server failed|no usable reply)"):
            yahoo.load_history(name.upper())
        server.errors = [SERVER_FAULTS[name]] * 2
        assert len(yahoo.load_history(name.upper())) == 60
        yahoo.cache_path(name.upper()).unlink()


def test_an_unknown_ticker_is_not_retried(server):
    server.errors = [refusal("Not Found", "No data found, symbol may be delisted")] * 9
    with pytest.raises(ValueError, match="Yahoo has no prices for NOSUCH"):
        yahoo.load_history("NOSUCH")
    assert server.requests == 2  # one for its zone, and one for the reason


@pytest.mark.parametrize("rows", [slice(40, None), slice(20)], ids=["start", "end"])
def test_a_truncated_download_is_retried_and_does_not_stick(server, rows):
    server.meta = {
        "firstTradeDate": seconds("2020-01-06 09:30"),
        "regularMarketTime": seconds("2020-03-27 15:00"),
    }
    server.errors = [rows] * 4
    with pytest.warns(UserWarning, match="only a part"):
        assert len(yahoo.load_history("ABC")) == 20
    server.errors = [rows]
    assert len(yahoo.load_history("ABC")) == 60
    assert "cache" in yahoo.load_history("ABC").attrs["source"]


def test_a_fault_in_yfinance_is_not_blamed_on_the_network(server):
    server.errors = [TypeError()] * 9
    with pytest.raises(ValueError, match=r"tries: no usable reply from Yahoo \(TypeError\)"):
        yahoo.load_history("ODD")


def test_a_passing_failure_is_retried(server):
    server.errors = [YFRateLimitError(), ConnectionError()]
    assert len(yahoo.load_history("ABC")) == 60


def test_a_damaged_cache_is_replaced(server):
    atomic.write_text(yahoo.cache_path("ABC"), "date,close\n2020-01")
    with pytest.warns(UserWarning, match="damaged"):
        assert len(yahoo.load_history("ABC")) == 60


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (curl.CertificateVerifyError(""), "certificate"),
        (curl.SSLError(""), "certificate"),
        (requests.exceptions.SSLError(), "certificate"),
        (curl.ProxyError(""), "proxy"),
        (curl.ConnectionError("curl: (7) CONNECT tunnel failed, response 407."), "proxy"),
        (curl.ConnectionError("curl: (7) Failed to connect to a:443 over proxy b"), "proxy"),
        (requests.exceptions.ProxyError(), "proxy"),
        (curl.ConnectionError("curl: (7) Failed to connect to a:443"), "no network"),
        (curl.DNSError(""), "no network"),
        (curl.Timeout(""), "no network"),
    ],
)
def test_a_certificate_or_a_proxy_is_not_taken_for_a_missing_network(server, error, words):
    server.errors = [error] * 9
    with pytest.raises(downloads.PricesUnavailable, match=words) as caught:
        yahoo.load_history("WALLED")
    assert isinstance(caught.value, downloads.NoNetwork) == (words == "no network")


def test_the_notebooks_can_ask_for_yahoo_s_prices(server, monkeypatch):
    monkeypatch.setenv("LPPLS_PRICES", "yahoo")
    prices = snapshots.load_pinned("ssec")
    assert (prices.name, len(prices)) == ("ssec", 60)
