"""The paper's experiments, against its printed values and against plain NumPy."""

import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.replication import figures, panels, regression, store, synthetic


def published_scans(series, prices):
    return panels.scan_each(prices, panels.protocols(series, "published"))


def test_nested_regressions_agree_with_lstsq():
    x, y = regression.simulate("text", runs=2, seed=0)
    rss = regression.nested_rss(x, y)[1]
    for n in (4, 101, 202):
        assert rss[n - 1] == pytest.approx(
            np.linalg.lstsq(x[-n:, None], y[1, -n:], rcond=None)[1][0]
        )


@pytest.mark.parametrize("version", regression.VERSIONS)
def test_the_regularised_cost_finds_the_break_and_the_plain_one_does_not(version):
    summary = regression.run(version, runs=500).summary()
    assert summary["N at min χ²λ"] == summary["true N"]
    assert summary["runs within 5, χ²λ"] > 0.9 > 0.2 > summary["runs within 5, χ²np"]


def test_the_synthetic_bubble_is_mirrored_seeded_and_ends_in_january_1913():
    prices = synthetic.mirrored_bubble(seed=1)
    assert list(prices[: synthetic.START])[::-1] == list(prices[synthetic.START :])[:501]
    assert prices.index[-1] == pd.Timestamp("1913-01-01")
    assert prices.equals(synthetic.mirrored_bubble(seed=1))
    assert not prices.equals(synthetic.mirrored_bubble(seed=2))
    fit = lc.fit_window(synthetic.mirrored_bubble(noise=0), t1=synthetic.START)
    assert (fit.lead, fit.m, fit.omega) == pytest.approx((1194 - 1100, 0.44, 6.5))


def test_a_notebook_set_to_another_series_takes_that_series_dates():
    assert panels.dates_for("ssec", dict(panels.inputs("sp500"))) == dict(panels.inputs("ssec"))
    assert panels.dates_for("ssec", {"2014-06-02": 300}) == {pd.Timestamp("2014-06-02"): 300}


@pytest.mark.slow
def test_one_protocol_reproduces_the_printed_real_panels(shared_prices):
    table = pd.concat(
        panels.compare(name, published_scans(name, panels.repeat_closes(prices)))
        for name, prices in panels.available().items()
    )
    assert len(table) == 12
    assert sorted(table["days_off"].abs()) == [0] * 11 + [10]
    assert table["lam_ratio"].between(0.94, 1.06).sum() == 11


@pytest.mark.slow
def test_the_printed_values_reach_no_computation(sp500, monkeypatch):
    expected = [(r.tau, r.lam) for r in published_scans("sp500", sp500).values()]
    inputs_only = store.read_table("published").drop(columns=["tau", "lam"])
    monkeypatch.setattr(store, "read_table", lambda name: inputs_only)
    assert [(r.tau, r.lam) for r in published_scans("sp500", sp500).values()] == expected


def test_a_scan_of_yahoo_s_shorter_ssec_history_says_it_was_cut_short(shared_prices):
    result = lc.find_inception(panels.load("ssec")["1997-07-02":], "2000-08-01")
    assert "cut short" in result.cautions[0]


def test_a_date_matches_within_fifteen_days_on_either_side():
    printed = panels.printed("sp500").reset_index()
    ours = printed.assign(tau=printed["tau"] + pd.to_timedelta([-16, -15, 15, 16], unit="D"))
    assert list(panels.beside_printed("sp500", ours)["matches_tau"]) == [False, True, True, False]


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: regression.run("text", 2, slope="Intercept"), "slope"),
        (lambda: regression.run("figure", 2, slope="Origin"), "slope"),
        (lambda: regression.run("figure", 2, scale="max"), "scale"),
        (lambda: regression.run("Figure", 2), "version"),
        (lambda: panels.protocols("sp500", "Published"), "protocol"),
        (lambda: panels.protocols("nasdaq", "published"), "series"),
        (lambda: figures.overview({"nasdaq": synthetic.drawn_bubble()}), "series"),
    ],
)
def test_an_unknown_choice_is_an_error(call, name):
    with pytest.raises(ValueError, match=f"{name} must be one of"):
        call()


def test_the_script_s_own_scaling_divides_each_run_by_its_maximum():
    by_range, by_maximum = (regression.run("figure", 5, scale=each) for each in regression.SCALES)
    assert (by_range.costs["chi2_np"].min(axis=1) == 0).all()
    x, y = regression.simulate("figure", 5, 0)
    rss = [np.linalg.lstsq(x[-n:-1, None], y[0, -n:-1], rcond=None)[1][0] for n in range(4, 201)]
    chi2_np = np.array(rss) / np.arange(2, 199)
    assert by_maximum.costs["chi2_np"][0] == pytest.approx(chi2_np / chi2_np.max())


def test_closes_are_repeated_on_weekdays_until_2011_and_for_two_indices_only():
    days = pd.to_datetime(["2011-12-22", "2011-12-27", "2012-01-04"])
    prices = pd.Series([1.0, 2.0, 3.0], days, name="ssec")
    filled = panels.repeat_closes(prices)
    assert list(filled.index.day) == [22, 23, 26, 27, 28, 29, 30, 4]
    assert list(filled) == [1, 1, 1, 2, 2, 2, 2, 3]
    assert panels.repeat_closes(prices.iloc[:2]).index[-1] == days[1]
    assert len(prices) == len(panels.repeat_closes(prices.rename("sp500"))) == 3


def test_a_file_is_loaded_whole_and_in_order_under_its_own_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gold.csv").write_text("Date,Close\n2024-01-03,2.5\n2024-01-02,2\n2024-01-04,\n")
    prices = panels.load("gold.csv")
    assert (prices.name, list(prices.index.day)) == ("gold", [2, 3, 4])
    assert list(prices) == pytest.approx([2, 2.5, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "neither a file nor one of sp500"),
        ("", "needs the columns"),
        ("day,close\n2024-01-02,2\n", "needs the columns"),
        ("date,close\n01/02/2024,2\n", "01/02/2024"),
        ("date,close\n2024-01-02,two\n", "must be numbers"),
    ],
)
def test_a_file_that_cannot_be_loaded_names_the_fault(tmp_path, text, message):
    if text is not None:
        (tmp_path / "gold.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        panels.load(tmp_path / "gold.csv")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("series", "t2", "protocol", "published"),
    [
        ("sp500", "2000-01-01", lc.Protocol.published(800), True),
        ("sp500", "2000-01-01", lc.Protocol.published(400), False),
        ("sp500", "2000-01-05", lc.Protocol.published(800), False),
        ("sp500", "2000-01-01", lc.Protocol.published(800, scale="log"), False),
        ("nasdaq", "2000-01-01", lc.Protocol.published(800), False),
    ],
)
def test_only_the_paper_s_own_panels_are_called_published(sp500, series, t2, protocol, published):
    results = panels.scan_each(sp500, {pd.Timestamp(t2): protocol})
    title = figures.four_panels(series, "published", results).get_suptitle()
    assert ("published" in title) == published
    assert title.startswith("S&P 500" if series == "sp500" else "nasdaq")
    assert ("days off" in panels.readable(panels.compare(series, results))) == (
        (series, t2) == ("sp500", "2000-01-01")
    )


def test_a_protocol_spelled_out_for_the_earlier_notebooks_keeps_its_meaning():
    earlier = {"scale": "loglog", "clock": "calendar", "shortest": 30, "count": 60}
    earlier |= {"slope": "origin", "m": [-2, 2], "omega": [2, 40], "tc": [0, 2]}
    assert lc.Protocol.published(**panels.choices(earlier)) == lc.Protocol(**earlier)
    for partial in ({"m": [-2, 2]}, earlier | {"truncate": True}):
        assert panels.choices(partial) == partial
