"""Finding prices. Downloads run yfinance's own code; only its transport is replaced."""

import copy
import hashlib
import json
import os
import time
import warnings
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
import yfinance
from yfinance.data import YfData
from yfinance.exceptions import YFRateLimitError

import lppls_core as lc
from lppls_core import atomic
from lppls_core.prices import yahoo
from lppls_tools import cli

ZONE = "Asia/Shanghai"


class FakeYahoo:
    """Answers chart requests with ``days`` invented closes, after each of ``errors``.

    An error is an exception to raise, a body to send, or a slice of the days to send alone.
    """

    def __init__(self):
        self.days, self.errors, self.requests = 60, [], 0
        self.zone, self.meta = ZONE, {}

    def get(self, url, params=None, timeout=None):
        self.requests += 1
        daily = params.get("interval") != "1h"  # yfinance 1.6 also asks for the trading hours
        error = self.errors.pop(0) if self.errors and daily else slice(None)
        if isinstance(error, Exception):
            raise error
        body = self.chart(error) if isinstance(error, slice) else error
        return SimpleNamespace(text=json.dumps(body), json=lambda: body)

    def chart(self, rows):
        opens = pd.bdate_range(
            "2020-01-06 09:30", periods=self.days, tz=self.zone, normalize=False
        )[rows]
        closes = [100 + day + day % 7 / 3 for day in range(self.days)][rows]
        quote = dict.fromkeys(["open", "high", "low", "close"], closes) | {
            "volume": [1] * len(closes)
        }
        meta = {"exchangeTimezoneName": self.zone, "instrumentType": "INDEX", "currency": "CNY"}
        result = {
            "meta": meta
            | copy.deepcopy(self.meta)
            | {"validRanges": ["1d", "max"], "priceHint": 2},
            "timestamp": [int(stamp.timestamp()) for stamp in opens],
            "indicators": {"quote": [quote if closes else {}], "adjclose": [{"adjclose": closes}]},
        }
        return {"chart": {"result": [result], "error": None}}


def refusal(code, description):
    return {"chart": {"result": None, "error": {"code": code, "description": description}}}


def seconds(moment, zone=ZONE):
    return int(pd.Timestamp(moment, tz=zone).timestamp())


@pytest.fixture(scope="module", autouse=True)
def zone_cache(tmp_path_factory):
    yfinance.set_tz_cache_location(str(tmp_path_factory.mktemp("yfinance")))


@pytest.fixture
def server(monkeypatch, tmp_path):
    fake = FakeYahoo()
    monkeypatch.setattr(YfData, "get", staticmethod(fake.get))
    monkeypatch.setattr(YfData, "get_raw_json", lambda *a, **k: {})  # a second try at the zone
    monkeypatch.setattr(YfData, "_make_request", lambda *a, **k: pytest.fail("a real request"))
    monkeypatch.setattr(yahoo, "RETRY_PAUSES", (0, 0))
    monkeypatch.setenv("LPPLS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("LPPLS_OFFLINE")
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    return fake


@pytest.fixture(params=["Asia/Shanghai", "Pacific/Kiritimati", "Pacific/Honolulu"])
def user_s_zone(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


def test_the_bundled_file_is_the_documented_one(sp500):
    digest = hashlib.sha256(Path(yahoo.__file__).with_name("sp500.csv").read_bytes()).hexdigest()
    assert digest in (Path(__file__).parents[3] / "docs" / "data.md").read_text(encoding="utf-8")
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


def test_a_date_past_the_bundled_file_points_to_the_ticker(server):
    for options in ({"until": "2016-01-04"}, {"until": "today"}, {"refresh": True}):
        with pytest.warns(UserWarning, match=r"ends on 2015-12-31.*\^GSPC"):
            assert len(lc.load_index("sp500", **options)) == 9586
    with warnings.catch_warnings(action="error"):
        lc.load_index("sp500", until="2015-12-31 16:00")
    assert server.requests == 0


def test_a_date_past_one_s_own_file_warns_unless_only_a_weekend_is_missing(monkeypatch, tmp_path):
    (tmp_path / "ssec.csv").write_text("date,close\n2020-01-16,5.5\n2020-01-17,6.5\n")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    with warnings.catch_warnings(action="error"):
        lc.load_index("ssec", until="2020-01-19")
    with pytest.warns(UserWarning, match=r"LPPLS_DATA, which ends on 2020-01-17.*000001\.SS"):
        lc.load_index("ssec", until="2020-01-20")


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


def test_an_older_cache_saved_mid_session_is_refreshed_in_any_zone(server, user_s_zone):
    server.zone, path = "America/New_York", yahoo.cache_path("NYC")
    for saved, close in (("2020-03-27 13:00", 160), ("2020-03-28 09:00", 1)):
        atomic.write_text(path, "date,close\n2020-03-26,2\n2020-03-27,1\n")
        os.utime(path, (seconds(saved, server.zone),) * 2)
        assert lc.load_ticker("NYC", until="2020-03-27").iloc[-1] == close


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
    assert lc.load_ticker("NYC").index[-1] == pd.Timestamp(last)
    assert yahoo.read_closes(yahoo.cache_path("NYC")).index[-1] == pd.Timestamp(last)


def test_today_is_asked_for_once_an_hour_in_any_zone(server, monkeypatch, user_s_zone):
    server.zone, path = "America/New_York", yahoo.cache_path("NYC")
    atomic.write_text(path, "date,close\n2020-03-26,2\n")
    os.utime(path, (seconds("2020-03-27 15:00", server.zone),) * 2)
    for now, source in (("2020-03-27 15:50", "cache"), ("2020-03-27 16:50", "download")):
        monkeypatch.setattr(time, "time", lambda now=now: seconds(now, server.zone))
        assert source in lc.load_ticker("NYC", until="2020-03-27").attrs["source"]


SERVER_FAULTS = {
    "chart": refusal("Internal Server Error", "Something went wrong"),
    "finance": {"finance": {"result": None, "error": {"code": "Unauthorized"}}},
    "status": {"status_code": 503},
}


@pytest.mark.parametrize("name", SERVER_FAULTS)
def test_a_fault_of_the_server_is_retried_and_not_taken_for_a_missing_ticker(server, name):
    for _ in ("before yfinance knows the ticker's zone", "after"):
        server.errors = [SERVER_FAULTS[name]] * 9
        with pytest.raises(ValueError, match=r"3 tries: .*(server failed|no usable reply)"):
            lc.load_ticker(name)
        server.errors = [SERVER_FAULTS[name]] * 2
        assert len(lc.load_ticker(name)) == 60
        yahoo.cache_path(name.upper()).unlink()


def test_an_unknown_ticker_is_not_retried(server):
    server.errors = [refusal("Not Found", "No data found, symbol may be delisted")] * 9
    with pytest.raises(ValueError, match="Yahoo has no prices for NOSUCH"):
        lc.load_ticker("NOSUCH")
    assert server.requests == 2  # one for its zone, and one for the reason


@pytest.mark.parametrize("rows", [slice(40, None), slice(20)], ids=["start", "end"])
def test_a_truncated_download_is_retried_and_does_not_stick(server, rows):
    server.meta = {
        "firstTradeDate": seconds("2020-01-06 09:30"),
        "regularMarketTime": seconds("2020-03-27 15:00"),
    }
    server.errors = [rows] * 4
    with pytest.warns(UserWarning, match="only a part"):
        assert len(lc.load_ticker("ABC")) == 20
    server.errors = [rows]
    assert len(lc.load_ticker("ABC")) == 60
    assert "cache" in lc.load_ticker("ABC").attrs["source"]


@pytest.mark.parametrize("options", [{"refresh": True}, {"until": "2020-01-20"}])
def test_a_short_cache_can_be_refreshed(server, options):
    atomic.write_text(yahoo.cache_path("000001.SS"), "date,close\n2020-03-26,2\n2020-03-27,1\n")
    assert len(lc.load_index("ssec")) == 2
    assert len(lc.load_index("ssec", **options)) == 60
    assert len(lc.load_index("ssec")) == 60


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


def test_a_fault_in_yfinance_is_not_blamed_on_the_network(server):
    server.errors = [TypeError()] * 9
    with pytest.raises(ValueError, match=r"tries: no usable reply from Yahoo \(TypeError\)"):
        lc.load_ticker("ODD")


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


@pytest.mark.parametrize("source", [["ssec"], ["ABC", "--ticker", "--t2", "2020-03-20"]])
def test_the_command_refreshes_the_cache_on_request(server, capsys, source):
    for days, flags, closes in ((60, [], 60), (70, [], 60), (70, ["--refresh"], 70)):
        server.days = days
        assert cli.main(["inception", *source, *flags, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["prices"].startswith(f"{closes} closes")


def test_a_failed_write_leaves_the_old_file_and_no_scrap(tmp_path):
    atomic.write_text(tmp_path / "table.csv", "old")
    with pytest.raises(UnicodeError):
        atomic.write_text(tmp_path / "table.csv", "new \ud800")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
