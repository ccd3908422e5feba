import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.display import style

PRESETS = [lc.Protocol.stated(), lc.Protocol.published(1000)]


@pytest.mark.parametrize("protocol", PRESETS)
def test_a_planted_start_is_found(bubble, protocol):
    result = lc.find_inception(bubble, protocol=protocol)
    assert abs((result.tau - bubble.index[300]).days) <= 45
    assert result.fit.kind == "positive"


def test_the_table_follows_the_paper_s_formulas(sp500):
    result = lc.find_inception(sp500, "2007-06-01")
    table = result.windows
    documented = "t1 dt n rss chi2_np chi2_lambda tc m omega A B C1 C2 valid lead"
    assert " ".join(table.columns) == documented
    assert list(table["n"]) == [len(sp500[t1:"2007-06-01"]) for t1 in table["t1"]]
    np.testing.assert_allclose(table["chi2_np"], table["rss"] / (table["dt"] - 8))
    assert result.lam == pytest.approx(np.polyfit(table["dt"], table["chi2_np"], 1)[0])
    assert result.tau == table["t1"][(table["chi2_np"] - result.lam * table["dt"]).idxmin()]


@pytest.mark.parametrize("protocol", PRESETS)
@pytest.mark.parametrize("t2", ["2007-06-01", "2000-01-01"], ids=["trading day", "holiday"])
def test_prices_after_t2_change_nothing(sp500, protocol, t2):
    spoilt = sp500.where(sp500.index <= t2, -1)
    whole, *others = (lc.find_inception(p, t2, protocol) for p in (sp500, sp500[:t2], spoilt))
    for other in others:
        pd.testing.assert_frame_equal(other.windows, whole.windows, check_exact=True)
        assert (other.fit, other.summary()) == (whole.fit, whole.summary())


@pytest.mark.parametrize("factor", [1e-6, 37.0, 1e9])
def test_rescaling_prices_leaves_the_stated_tau_unchanged(sp500, factor):
    plain, scaled = (lc.find_inception(p, "2007-06-01") for p in (sp500, sp500 * factor))
    assert (scaled.tau, scaled.lam) == (plain.tau, pytest.approx(plain.lam, rel=1e-6))


@pytest.mark.parametrize(("m", "B"), [(-0.5, 3), (0.5, -0.03)])
def test_a_rise_is_positive_whatever_the_sign_of_m(m, B):
    prices = np.exp(lc.lppls(np.arange(-299, 1), 20, m, 8, 5, B, B / 40, 0))
    protocol = lc.Protocol(m=(-2, 2), filter=lc.Filter(damping=2))  # the planted damping is 2.5
    up, down = (lc.fit_window(p, protocol=protocol) for p in (prices, 1 / prices))
    assert prices[-1] > prices[0]
    assert (up.kind, down.kind, up.valid, up.on_bound) == ("positive", "negative", True, ())
    assert (up.m, up.B) == pytest.approx((m, B), rel=1e-4)


def test_a_negative_bubble_is_fitted_and_named(bubble):
    up, down = lc.find_inception(bubble), lc.find_inception(1e6 / bubble)
    assert (down.tau, down.fit.B) == (up.tau, pytest.approx(-up.fit.B))
    assert "negative bubble" in down.summary()


@pytest.mark.parametrize(
    ("frequency", "zone"),
    [
        ("100ms", None),
        ("min", None),
        ("h", None),
        ("h", "America/New_York"),
        ("D", None),
        ("W", None),
        ("MS", None),
    ],
)
def test_any_sampling_gives_tau_and_tc_as_timestamps(bubble, frequency, zone):
    dates = pd.date_range("2020-10-20", periods=1000, freq=frequency, tz=zone)
    by_position = lc.find_inception(bubble.to_numpy())
    result = lc.find_inception(bubble.set_axis(dates[:800]))
    assert result.tau == dates[by_position.tau]
    nearest = round(by_position.fit.tc)
    assert dates[nearest - 1] < result.fit.tc < dates[nearest + 1]
    assert result.plot().axes[0].get_title(loc="left").startswith(f"τ = {result.tau.date()}")


def test_a_date_as_t2_takes_in_that_day_and_a_time_does_not(bubble):
    hourly = bubble.set_axis(pd.date_range("2021-01-01", periods=800, freq="h"))
    assert lc.find_inception(hourly, "2021-01-30").t2 == pd.Timestamp("2021-01-30 23:00")
    assert lc.find_inception(hourly, "2021-01").t2 == pd.Timestamp("2021-01-31 23:00")
    for midnight in (
        "2021-01-30 00:00",
        "2021-01-30T00",
        "20210130T0000",
        "2021-01-30 00:00+00:00",
    ):
        assert lc.find_inception(hourly, midnight).t2 == pd.Timestamp("2021-01-30")


def test_windows_with_too_few_rows_are_invalid(bubble):
    weekly = bubble.set_axis(pd.date_range("2000-01-02", periods=800, freq="W"))
    windows = lc.find_inception(weekly, protocol=lc.Protocol.published(600)).windows
    assert list(windows["valid"]) == list(windows["n"] >= 9)
    assert not windows["valid"].all()


def test_untidy_series_give_the_same_result_and_are_not_modified(bubble):
    untidy = pd.concat([bubble, bubble.iloc[:5], pd.Series({pd.Timestamp("2012-01-01"): np.nan})])
    expected = lc.find_inception(bubble).windows
    for data in (
        bubble.tz_localize("Asia/Shanghai"),
        untidy[::-1],
        bubble.set_axis(bubble.index.astype(str)),
    ):
        before = data.copy(deep=True)
        pd.testing.assert_frame_equal(lc.find_inception(data).windows, expected)
        assert data.equals(before)
    assert "missing" in lc.find_inception(untidy).cautions_by_name


@pytest.mark.parametrize("protocol", PRESETS)
def test_a_fit_offers_residuals_and_a_prediction(bubble, planted, protocol):
    fit = lc.fit_window(bubble, bubble.index[300], bubble.index[-21], protocol)
    assert (fit.residuals**2).sum() == pytest.approx(fit.rss)
    np.testing.assert_allclose(fit.predict(), fit.prices, rtol=0.02)
    np.testing.assert_allclose(fit.predict(bubble.index[-20:]), bubble.iloc[-20:], rtol=0.03)
    assert fit.predict(str(fit.t2.date())).item() == pytest.approx(fit.predict().iloc[-1])


def test_cautions_come_when_due_and_only_then(bubble, sp500):
    assert lc.find_inception(bubble, protocol=lc.Protocol(longest=750)).cautions == ()
    assert list(lc.find_inception(bubble).cautions_by_name) == ["cut short"]
    assert {"at an end", "on a bound"} <= lc.find_inception(
        sp500, "1997-06-01"
    ).cautions_by_name.keys()
    assert "at the short end" in lc.find_inception(sp500, "1997-06-01").summary()
    assert "τ is unstable" in lc.find_inception(sp500, "2007-06-01").summary()


def test_stability_equals_rescanning_with_a_shorter_longest_window(sp500):
    result = lc.find_inception(sp500, "2007-06-01")
    for longest, tau in result.stability.iloc[::65].items():
        assert lc.find_inception(sp500, "2007-06-01", lc.Protocol(longest=longest)).tau == tau


def test_odd_names_stay_plain_text(bubble, tmp_path):
    result = lc.find_inception(bubble.rename(r"$\frac{a$ <b>"))
    figure = result.plot()
    style.save(figure, tmp_path / "odd.png")
    assert figure.get_suptitle() == r"$\frac{a$ <b>"
    assert "B &lt; 0" in result._repr_html_()


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda p: p.iloc[:0], {}, "empty"),
        (lambda p: p * np.nan, {}, "every value is missing"),
        (lambda p: p.iloc[:20], {}, "too short"),
        (lambda p: p * 0 + 5, {}, "constant"),
        (lambda p: p.mask(p.index == p.index[9], 0), {}, "positive.*2010-01-15 is 0"),
        (lambda p: p.mask(p.index == p.index[9], np.inf), {}, "finite"),
        (lambda p: pd.concat([p, p.iloc[[9]] + 1]), {}, "2010-01-15 has two different prices"),
        (lambda p: p, {"t2": "2009-01-01"}, "outside the data"),
        (lambda p: p, {"t2": "2013-03-01"}, "outside the data"),
        (lambda p: p.drop(p.loc["2012"].index), {"t2": "2012-06-01"}, "in a gap"),
        (lambda p: p.index.to_series(), {}, "must be numbers"),
        (lambda p: p, {"t2": "soon"}, "must be a date"),
        (lambda p: p, {"t2": "01/06/2012"}, "must be a date"),
        (lambda p: p, {"t2": 500}, "must be a date"),
        (lambda p: p, {"protocol": "published"}, "expected a Protocol"),
        (
            lambda p: p / p.min(),
            {"protocol": lc.Protocol.published(1000)},
            "ln ln P.*above 1",
        ),
        (
            lambda p: p.to_numpy(),
            {"protocol": lc.Protocol.published(1000)},
            "needs prices with dates",
        ),
        (lambda p: p.to_numpy(), {"t2": "2012-01-03"}, "must be a position"),
        (lambda p: np.ones((5, 2)), {}, "one-dimensional"),
        (lambda p: ["a", "b"], {}, "must be numbers"),
    ],
)
def test_bad_input_gets_an_error_that_names_the_cause(bubble, spoil, options, message):
    with pytest.raises(ValueError, match=message):
        lc.find_inception(spoil(bubble), **options)
