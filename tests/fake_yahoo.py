"""A stand-in for Yahoo. Downloads run yfinance's own code; only its transport is replaced."""

import copy
import json
import time
from types import SimpleNamespace

import pandas as pd
import pytest
import yfinance
from yfinance.data import YfData
from yfinance.exceptions import YFRateLimitError

from lppls_tools import yahoo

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
    if not hasattr(time, "tzset"):
        pytest.skip("Windows cannot change a process's time zone")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


SERVER_FAULTS = {
    "chart": refusal("Internal Server Error", "Something went wrong"),
    "finance": {"finance": {"result": None, "error": {"code": "Unauthorized"}}},
    "status": {"status_code": 503},
}

FAILURES = {
    "empty reply": ({"days": 0}, "no prices"),
    "rate limit": ({"errors": [YFRateLimitError()] * 9}, "rate limit"),
    "no network": ({"errors": [ConnectionError()] * 9}, "no network"),
}
