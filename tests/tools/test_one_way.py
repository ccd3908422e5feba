"""Both packages take the same way from prices to τ, whatever holds the prices."""

import dataclasses
import datetime
import warnings

import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
import lppls_tools as lt

QUICK = lc.Protocol(step=60)
T2 = "2012-11-14"


def zoned(prices, home, shown, hour=0):
    times = (prices.index + pd.Timedelta(hours=hour)).tz_localize(home)
    return prices.set_axis(times.tz_convert(shown))


def with_a_running_day(prices):
    *days, last = prices.index
    running = (last + pd.Timedelta(hours=21)).tz_localize("America/New_York")
    return prices.set_axis(pd.Index([*(day.date() for day in days), running]))


SAME_PRICES = {
    "Shanghai in UTC": lambda s: zoned(s, "Asia/Shanghai", "UTC"),
    "Shanghai in UTC by another name": lambda s: zoned(s, "Asia/Shanghai", "Etc/UTC"),
    "Tokyo in New York": lambda s: zoned(s, "Asia/Tokyo", "America/New_York"),
    "Tokyo in Shanghai": lambda s: zoned(s, "Asia/Tokyo", "Asia/Shanghai"),
    "UTC in New York": lambda s: zoned(s, "UTC", "America/New_York"),
    "New York in Los Angeles": lambda s: zoned(s, "America/New_York", "America/Los_Angeles"),
    "New York in Tokyo": lambda s: zoned(s, "America/New_York", "Asia/Tokyo"),
    "New York's closes": lambda s: zoned(s, "America/New_York", "America/New_York", hour=16),
    "a running day": with_a_running_day,
    "a running day first": lambda s: with_a_running_day(s).iloc[::-1],
    "text": lambda s: s.set_axis(s.index.strftime("%Y-%m-%d")),
    "periods": lambda s: s.to_period("D"),
    "a frame": lambda s: s.to_frame("Close"),
    "stacked": lambda s: pd.concat({"ZORB": s.rename_axis("date")}, names=["symbol"]),
    "nullable": lambda s: s.astype("Float64"),
}


@pytest.mark.parametrize("kind", SAME_PRICES)
@pytest.mark.parametrize("package", [lc, lt])
def test_the_same_prices_give_the_same_result(bubble, package, kind):
    expected = lc.find_inception(bubble, T2, QUICK)
    with warnings.catch_warnings(action="error"):
        result = package.find_inception(SAME_PRICES[kind](bubble), T2, QUICK)
    assert (result.tau.date(), result.lam) == (expected.tau.date(), expected.lam)
    assert result.fit.prices.iloc[-1] == bubble[T2]
    assert result.cautions == expected.cautions


@pytest.mark.parametrize("shown", ["UTC", "America/New_York", "Asia/Shanghai"])
def test_weekly_midnights_of_another_zone_get_a_warning(bubble, shown):
    with pytest.warns(UserWarning, match="a day early"):
        lc.find_inception(zoned(bubble[::5], "Asia/Tokyo", shown), None, QUICK)


@pytest.mark.parametrize(("zone", "every"), [("Asia/Jerusalem", 1), ("America/New_York", 5)])
def test_closes_in_the_market_s_own_zone_keep_their_days(bubble, zone, every):
    from_sunday = bubble.shift(-1, "D")[::every]
    with warnings.catch_warnings(action="error"):
        result = lc.find_inception(zoned(from_sunday, zone, zone, hour=17), None, QUICK)
    assert list(result.prices.index.date) == list(from_sunday.index.date)


ODD_PRICES = {
    "a split": (lambda s: s.mask(s.index > "2012-06-01", s / 2), "jump"),
    "a gap": (lambda s: s.drop(s["2012-01":"2012-03"].index), "long gap"),
    "missing prices": (lambda s: s.mask(np.arange(len(s)) % 50 == 9), "missing"),
    "logarithms": (lambda s: np.log(s).rename("log_price"), "log prices"),
    "a resampled split": (lambda s: lt.resample(s.mask(s.index > "2012", s / 2), "weekly"), "jump"),
    "quarters": (
        lambda s: s[:300].set_axis(pd.period_range("1940", periods=300, freq="Q")),
        "coarse",
    ),
}


@pytest.mark.parametrize("kind", ODD_PRICES)
def test_both_packages_raise_the_same_doubts(bubble, kind):
    spoil, caution = ODD_PRICES[kind]
    core, tools = (package.find_inception(spoil(bubble), None, QUICK) for package in (lc, lt))
    assert caution in core.cautions_by_name
    assert list(core.cautions) == core.to_dict()["cautions"] == list(tools.cautions)
    assert core.summary() == tools.summary()


@pytest.mark.parametrize(
    "prices",
    [[], [1.0] * 200, [3.0, 2.0], "sp500", {"a": 1}, pd.DataFrame(), np.ones((9, 2)), None],
    ids=repr,
)
def test_both_packages_refuse_alike(prices):
    refusals = []
    for package in (lc, lt):
        with pytest.raises(ValueError, match=r"price|series") as refusal:
            package.find_inception(prices)
        refusals.append(str(refusal.value))
    assert refusals[1].startswith(refusals[0])  # the tools may add a hint


def test_there_is_one_protocol_and_one_fit_window():
    assert lc.Protocol is lt.Protocol
    assert lc.Protocol.__mro__ == (lc.Protocol, object)
    assert lc.fit_window is lt.fit_window


@pytest.mark.parametrize("preset", ["stated", "published", "recommended", "confidence"])
def test_a_subclass_of_protocol_stays_itself(bubble, preset):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Mine(lc.Protocol):
        made_on: datetime.date = datetime.date(2020, 1, 1)

    protocol = getattr(Mine, preset)(step=60)
    assert type(protocol) is Mine
    assert type(lt.find_inception(bubble, None, protocol).protocol) is Mine


@pytest.mark.parametrize("package", [lc, lt])
def test_asdict_has_the_answer(bubble, package):
    result = package.find_inception(bubble, None, QUICK)
    values = dataclasses.asdict(result)
    assert (values["tau"], values["t2"], values["lam"]) == (result.tau, result.t2, result.lam)
    pd.testing.assert_frame_equal(values["windows"], result.windows)


def test_the_core_s_result_lists_the_paper_s_members_and_invents_none(bubble):
    result = lc.find_inception(bubble, None, QUICK)
    assert not {"answer", "evidence", "posterior", "choice"} & set(dir(result))
    assert lc.Inception.to_dict(result) == result.to_dict()
    with pytest.raises(AttributeError, match="'Inception' object has no attribute 'tua'"):
        _ = result.tua


@pytest.mark.parametrize("form", ["%Y-T%q", "%YQ%q"])
def test_a_series_in_quarters_of_text_is_read_as_its_frame_is(bubble, form):
    quarters = pd.period_range("1950", periods=200, freq="Q")
    expected = lc.find_inception(bubble[:200].set_axis(quarters), None, QUICK)
    result = lc.find_inception(bubble[:200].set_axis(quarters.strftime(form)), None, QUICK)
    assert (result.tau, result.lam) == (expected.tau, expected.lam)
