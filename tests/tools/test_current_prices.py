"""When the cache of a ticker is renewed."""

import json
import os
import time
import warnings

import pandas as pd
import pytest
from fake_yahoo import FAILURES, seconds
from fake_yahoo import server as server
from fake_yahoo import user_s_zone as user_s_zone
from fake_yahoo import zone_cache as zone_cache

import lppls_tools as lt
from lppls_core import atomic
from lppls_tools import cli, yahoo


def test_a_date_past_the_bundled_file_points_to_the_ticker(server):
    for options in ({"until": "2016-01-04"}, {"until": "today"}, {"refresh": True}):
        with pytest.warns(UserWarning, match=r"ends on 2015-12-31.*\^GSPC"):
            assert len(lt.load_index("sp500", **options)) == 9586
    with warnings.catch_warnings(action="error"):
        lt.load_index("sp500", until="2015-12-31 16:00")
    assert server.requests == 0


def test_a_date_past_one_s_own_file_warns_unless_only_a_weekend_is_missing(monkeypatch, tmp_path):
    (tmp_path / "ssec.csv").write_text("date,close\n2020-01-16,5.5\n2020-01-17,6.5\n")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    with warnings.catch_warnings(action="error"):
        lt.load_index("ssec", until="2020-01-19")
    with pytest.warns(UserWarning, match=r"LPPLS_DATA, which ends on 2020-01-17.*000001\.SS"):
        lt.load_index("ssec", until="2020-01-20")


def test_the_cache_is_refreshed_only_for_later_dates(server):
    lt.load_ticker("ABC")
    server.days = 80
    assert len(lt.load_ticker("abc", until="2020-03-02")) == 60
    assert len(lt.load_ticker("abc", until="2020-04-20")) == 80
    assert len(lt.load_ticker("abc")) == 80


def test_a_close_saved_during_its_own_session_is_refreshed(server):
    last = lt.load_ticker("ABC").index[-1]
    noon = (last + pd.Timedelta(hours=12)).to_pydatetime().timestamp()
    os.utime(yahoo.cache_path("ABC"), (noon, noon))
    assert "download" in lt.load_ticker("ABC", until=last).attrs["source"]


def test_an_older_cache_saved_mid_session_is_refreshed_in_any_zone(server, user_s_zone):
    server.zone, path = "America/New_York", yahoo.cache_path("NYC")
    for saved, close in (("2020-03-27 13:00", 160), ("2020-03-28 09:00", 1)):
        atomic.write_text(path, "date,close\n2020-03-26,2\n2020-03-27,1\n")
        os.utime(path, (seconds(saved, server.zone),) * 2)
        assert lt.load_ticker("NYC", until="2020-03-27").iloc[-1] == close


def test_today_is_asked_for_once_an_hour_in_any_zone(server, monkeypatch, user_s_zone):
    server.zone, path = "America/New_York", yahoo.cache_path("NYC")
    atomic.write_text(path, "date,close\n2020-03-26,2\n")
    os.utime(path, (seconds("2020-03-27 15:00", server.zone),) * 2)
    for now, source in (("2020-03-27 15:50", "cache"), ("2020-03-27 16:50", "download")):
        monkeypatch.setattr(time, "time", lambda now=now: seconds(now, server.zone))
        assert source in lt.load_ticker("NYC", until="2020-03-27").attrs["source"]


@pytest.mark.parametrize("options", [{"refresh": True}, {"until": "2020-01-20"}])
def test_a_short_cache_can_be_refreshed(server, options):
    atomic.write_text(yahoo.cache_path("000001.SS"), "date,close\n2020-03-26,2\n2020-03-27,1\n")
    assert len(lt.load_index("ssec")) == 2
    assert len(lt.load_index("ssec", **options)) == 60
    assert len(lt.load_index("ssec")) == 60


@pytest.mark.parametrize(("state", "message"), FAILURES.values(), ids=FAILURES)
def test_a_failure_names_its_cause_and_caches_nothing(server, state, message):
    vars(server).update(state, errors=list(state.get("errors", [])))
    with pytest.raises(ValueError, match=message):
        lt.load_ticker("NEW")
    assert server.requests <= 3
    assert not yahoo.cache_path("NEW").exists()


@pytest.mark.parametrize(("state", "message"), [*FAILURES.values(), ({"days": 5}, "sent less")])
def test_a_failure_never_damages_the_cache(server, state, message):
    lt.load_ticker("ABC")
    before = yahoo.cache_path("ABC").read_bytes()
    vars(server).update(state, errors=list(state.get("errors", [])))
    with pytest.warns(UserWarning, match=f"{message}.*Using the cache"):
        assert len(lt.load_ticker("ABC", until="2021-01-01")) == 60
    assert yahoo.cache_path("ABC").read_bytes() == before


@pytest.mark.parametrize("ticker", ["../x", "a/b", "a\\b", "..", "", "a?b", "a b", "A\n", None])
def test_a_ticker_cannot_be_a_path(server, ticker):
    with pytest.raises(ValueError, match="not a ticker"):
        lt.load_ticker(ticker)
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
