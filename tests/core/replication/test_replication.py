"""The paper's experiments, against its printed values and against plain NumPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scan_drawing

import lppls_core as lc
from lppls_core.replication import panels, regression, store, synthetic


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


@pytest.fixture
def drawing():
    """ln P of the synthetic series, as measured from the paper's Figure 2. Read in place."""
    path = Path(__file__).parents[4] / "shared" / "paper" / "synthetic.csv"
    if not path.exists():
        pytest.skip("../shared/paper/synthetic.csv is absent: it cannot be redistributed")
    return pd.read_csv(path, index_col="date", parse_dates=True)["log_price"]


def test_the_recipe_leaves_only_white_noise_of_the_paper_s_drawing(drawing):
    recipe = np.log(synthetic.drawn_bubble(noise=0))
    assert recipe.index.equals(drawing.index)
    lead_in, bubble = (drawing - recipe).to_numpy().reshape(2, 600)
    assert bubble.std() == pytest.approx(0.001, rel=0.1)
    assert abs(bubble.mean()) < 3 * 0.001 / np.sqrt(600)
    assert abs(pd.Series(bubble).autocorr()) < 0.15
    assert np.polyfit(bubble, lead_in, 1)[0] == pytest.approx(-0.33542, rel=0.02)


def test_the_bound_on_m_explains_the_high_lambda_of_the_paper_s_own_points(drawing):
    table = scan_drawing.scan(drawing)
    pd.testing.assert_frame_equal(table, store.read_table("drawing"), check_dtype=False, rtol=1e-3)
    before, after = (table[table["lowest_m"] == lowest] for lowest in (-2, -10))
    assert before["lam_ratio"].min() > 1.15
    assert after["lam_ratio"].between(0.9, 1.1).all()
    assert after["days_off"].abs().max() <= 20


def test_a_notebook_set_to_another_series_takes_that_series_dates():
    assert panels.dates_for("ssec", dict(panels.inputs("sp500"))) == dict(panels.inputs("ssec"))
    assert panels.dates_for("ssec", {"2014-06-02": 300}) == {pd.Timestamp("2014-06-02"): 300}


def test_one_protocol_reproduces_the_printed_real_panels(shared_prices):
    table = pd.concat(
        panels.beside_printed(
            name,
            pd.DataFrame(
                {"t2": t2, "tau": result.tau, "lam": result.lam}
                for t2, result in published_scans(name, prices).items()
            ),
        )
        for name, prices in panels.available().items()
    )
    assert len(table) == 12
    assert table["days_off"].abs().max() <= 15
    assert table["lam_ratio"].between(0.85, 1.15).all()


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
