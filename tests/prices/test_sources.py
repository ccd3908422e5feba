"""Finding prices. Downloads run yfinance's own code; only its transport is replaced."""

import hashlib
import json
import os
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
import yfinance
from yfinance.data import YfData
from yfinance.exceptions import YFRateLimitError

import lppls_core as lc
from lppls_core import atomic, cli
from lppls_core.prices import yahoo

ZONE = "Asia/Shanghai"


class FakeYahoo:
    """Answers chart requests with ``days`` invented closes, after raising each of ``errors``."""

    def __init__(self):
        self.days, self.errors, self.requests = 60, [], 0

    def get(self, url, params=None, timeout=None):
        self.requests += 1
        if self.errors:
            raise self.errors.pop(0)
        opens = pd.bdate_range("2020-01-06 09:30", periods=self.days, tz=ZONE, normalize=False)
        closes = [100 + day + day % 7 / 3 for day in range(self.days)]
        quote = dict.fromkeys(["open", "high", "low", "close"], closes) | {
            "volume": [1] * self.days
        }
        meta = {"exchangeTimezoneName": ZONE, "instrumentType": "INDEX", "currency": "CNY"}
        result = {
            "meta": meta | {"validRanges": ["1d", "max"], "priceHint": 2},
            "timestamp": [int(stamp.timestamp()) for stamp in opens],
            "indicators": {"quote": [quote if closes else {}], "adjclose": [{"adjclose": closes}]},
        }
        body = {"chart": {"result": [result], "error": None}}
        return SimpleNamespace(text=json.dumps(body), json=lambda: body, status_code=200)


@pytest.fixture(scope="module", autouse=True)
def zone_cache(tmp_path_factory):
    yfinance.set_tz_cache_location(str(tmp_path_factory.mktemp("yfinance")))


@pytest.fixture
def server(monkeypatch, tmp_path):
    fake = FakeYahoo()
    for name in ("get", "cache_get"):
        monkeypatch.setattr(YfData, name, staticmethod(fake.get))
    monkeypatch.setattr(YfData, "_make_request", lambda *a, **k: pytest.fail("a real request"))
    monkeypatch.setattr(yahoo, "RETRY_PAUSES", (0, 0))
    monkeypatch.setenv("LPPLS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("LPPLS_OFFLINE")
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    return fake


def test_the_bundled_file_is_the_documented_one(sp500):
    digest = hashlib.sha256(Path(yahoo.__file__).with_name("sp500.csv").read_bytes()).hexdigest()
    assert digest in (Path(__file__).parents[2] / "docs" / "data.md").read_text(encoding="utf-8")
    assert (len(sp500), *sp500.index[[0, -1]].astype(str)) == (9586, "1978-01-03", "2015-12-31")
    assert sp500.attrs["source"] == "the bundled file"


def test_lppls_data_comes_first(monkeypatch, tmp_path):
    (tmp_path / "sp500.csv").write_text("date,close\n2020-01-13,5.5\n2020-01-14,6.5\n")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    assert list(lc.load_index("sp500")) == [5.5, 6.5]
    assert "LPPLS_DATA" in lc.load_index("sp500").attrs["source"]
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path / "typo"))
    with pytest.raises(ValueError, match="not a folder"):
        lc.load_index("sp500")


def test_an_unknown_index_is_refused():
    with pytest.raises(ValueError, match="sp500, ibovespa, ssec"):
        lc.load_index("dax")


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


def test_the_cache_is_refreshed_only_for_later_dates(server):
    lc.load_ticker("ABC")
    server.days = 80
    assert len(lc.load_ticker("abc", until="2020-03-02")) == 60
    assert len(lc.load_ticker("abc", until="2020-04-20")) == 80
    assert len(lc.load_ticker("abc")) == 80


def test_a_close_saved_during_its_own_session_is_refreshed(server):
    last = lc.load_ticker("ABC").index[-1]
    noon = (last + pd.Timedelta(hours=12)).to_pydatetime().timestamp()
    os.utime(yahoo.cache_path("ABC"), (noon, noon))
    assert "download" in lc.load_ticker("ABC", until=last).attrs["source"]


FAILURES = {
    "empty reply": ({"days": 0}, "no prices"),
    "rate limit": ({"errors": [YFRateLimitError()] * 9}, "rate limit"),
    "no network": ({"errors": [ConnectionError()] * 9}, "no network"),
}


@pytest.mark.parametrize(("state", "message"), FAILURES.values(), ids=FAILURES)
def test_a_failure_names_its_cause_and_caches_nothing(server, state, message):
    vars(server).update(state, errors=list(state.get("errors", [])))
    with pytest.raises(ValueError, match=message):
        lc.load_ticker("NEW")
    assert server.requests <= 3
    assert not yahoo.cache_path("NEW").exists()


@pytest.mark.parametrize(("state", "message"), [*FAILURES.values(), ({"days": 5}, "sent less")])
def test_a_failure_never_damages_the_cache(server, state, message):
    lc.load_ticker("ABC")
    before = yahoo.cache_path("ABC").read_bytes()
    vars(server).update(state, errors=list(state.get("errors", [])))
    with pytest.warns(UserWarning, match=f"{message}.*Using the cache"):
        assert len(lc.load_ticker("ABC", until="2021-01-01")) == 60
    assert yahoo.cache_path("ABC").read_bytes() == before


def test_a_passing_failure_is_retried(server):
    server.errors = [YFRateLimitError(), ConnectionError()]
    assert len(lc.load_ticker("ABC")) == 60


def test_a_damaged_cache_is_replaced(server):
    atomic.write_text(yahoo.cache_path("ABC"), "date,close\n2020-01")
    with pytest.warns(UserWarning, match="damaged"):
        assert len(lc.load_ticker("ABC")) == 60


@pytest.mark.parametrize("ticker", ["../x", "a/b", "a\\b", "..", "", "a?b", "a b", "A\n", None])
def test_a_ticker_cannot_be_a_path(server, ticker):
    with pytest.raises(ValueError, match="not a ticker"):
        lc.load_ticker(ticker)
    assert server.requests == 0


@pytest.mark.parametrize("words", [["--ticker", "^ABC"], ["^ABC", "--ticker"]])
def test_the_command_takes_a_ticker(server, capsys, words):
    assert cli.main(["inception", *words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["t2"] == "2020-03-27"


def test_a_failed_write_leaves_the_old_file_and_no_scrap(tmp_path):
    atomic.write_text(tmp_path / "table.csv", "old")
    with pytest.raises(UnicodeError):
        atomic.write_text(tmp_path / "table.csv", "new \ud800")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
