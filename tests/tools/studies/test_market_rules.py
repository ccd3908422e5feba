"""The rules and the statistics of the study of real markets, on series made by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

import lppls_tools as lt
from lppls_tools.evidence.psy import psy_statistic
from lppls_tools.studies.markets import bootstrap, episodes, readings, scoring, sources, tables


def path(corners, freq="MS"):
    """Prices that move at a steady rate between these prices, which are given by year."""
    dates = pd.date_range(str(min(corners)), str(max(corners)), freq=freq)
    logs = pd.Series(np.log(list(corners.values())), pd.to_datetime(list(map(str, corners))))
    return np.exp(logs.reindex(dates).interpolate())


def day(text):
    return pd.Timestamp(text)


@pytest.mark.parametrize("freq", ["D", "MS", "QS"])
def test_a_boom_and_bust_is_found_at_any_sampling(freq):
    prices = path({2000: 100, 2004: 100, 2006: 250, 2008: 125, 2012: 125}, freq)
    (boom,) = episodes.booms(prices).itertuples(index=False)
    assert boom == (day("2006"), pytest.approx(1.5), pytest.approx(0.5))


@pytest.mark.parametrize(
    "corners",
    [
        pytest.param({2000: 100, 2004: 100, 2006: 199, 2008: 50, 2012: 50}, id="small rise"),
        pytest.param({2000: 100, 2006: 250, 2008: 50, 2012: 50}, id="slow rise"),
        pytest.param({2000: 100, 2004: 100, 2006: 250, 2008: 151, 2012: 151}, id="small fall"),
        pytest.param({2000: 100, 2004: 100, 2006: 250, 2012: 125}, id="slow fall"),
        pytest.param({2004: 100, 2006: 250, 2008: 50, 2012: 50}, id="too few earlier prices"),
        pytest.param({2000: 100, 2004: 100, 2006: 250, 2007: 50}, id="too few later prices"),
    ],
)
def test_each_condition_of_a_boom_is_needed(corners):
    assert episodes.booms(path(corners)).empty


def test_of_two_peaks_within_two_years_the_higher_counts_and_of_equal_ones_the_first():
    corners = {2000: 100, 2004: 100, 2006: 250, 2007: 100, 2008: 260, 2009: 100, 2012: 100}
    assert list(episodes.booms(path(corners))["t2"]) == [day("2008")]
    assert list(episodes.booms(path(corners | {2008: 250}))["t2"]) == [day("2006")]


def test_a_crash_is_measured_from_a_later_high_and_a_loss_from_the_date():
    prices = path({2000: 100, 2001: 200, 2002: 110, 2003: 110, 2004: 110})
    assert episodes.outcome(prices, day("2000")) == {"crash": 1, "loss": 0}
    assert episodes.outcome(prices, day("2001")) == {"crash": 1, "loss": 1}
    assert episodes.outcome(prices, day("2002")) == {"crash": 0, "loss": 0}
    assert np.isnan(list(episodes.outcome(prices, day("2002-02")).values())).all()


def test_a_fall_after_the_two_years_is_no_crash():
    prices = path({2000: 100, 2002: 100, 2003: 10})
    assert episodes.outcome(prices, day("2000"))["crash"] == 0


def test_the_next_peak_passes_over_small_dips_and_ignores_later_highs():
    prices = path({2000: 100, 2001: 150, 2002: 125, 2003: 200, 2004: 150, 2005: 400})
    assert episodes.next_peak(prices, day("2000")) == day("2003")
    assert episodes.next_peak(prices, day("2003-02")) == day("2003-02")
    assert episodes.next_peak(prices, day("2004")) is pd.NaT


def test_the_grid_has_each_month_s_last_day_after_three_years():
    dates = episodes.grid(path({2000: 1, 2004: 2}, "D").iloc[:-1], "M")
    assert list(dates) == list(pd.date_range("2003-01-31", "2003-12-31", freq="ME"))


def test_an_industry_s_run_up_needs_every_condition():
    flat = path({2000: 100, 2012: 100})
    many = pd.Series(10, flat.index)
    boom = path({2000: 100, 2006: 100, 2007: 220, 2012: 220})
    assert episodes.industry_run_ups(boom, flat, many) == [day("2006-12")]  # 2.2 ** (11 / 12) > 2
    assert episodes.industry_run_ups(boom, flat, many - 1) == []
    assert episodes.industry_run_ups(boom, np.sqrt(boom), many) == []
    rebound = path({2000: 220, 2005: 220, 2006: 100, 2007: 220, 2012: 220})
    assert episodes.industry_run_ups(rebound, flat, many) == []


def test_a_long_run_up_counts_again_only_after_24_months():
    flat = path({2000: 100, 2006: 100})
    found = episodes.industry_run_ups(path({2000: 1, 2006: 64}), flat, pd.Series(10, flat.index))
    assert found == [day("2002-01"), day("2004-02")]


def test_shuffling_keeps_each_block_whole_and_changes_their_order():
    returns = np.arange(1, 101) / 1000
    prices = pd.Series(50 * np.exp(np.append(0, returns).cumsum()))
    shuffled = episodes.block_shuffle(prices, np.random.default_rng(0), block=10)
    blocks = np.diff(np.log(shuffled)).reshape(10, 10)
    assert blocks[blocks[:, 0].argsort()].ravel() == pytest.approx(returns)
    assert blocks.ravel() != pytest.approx(returns)
    assert shuffled.iloc[0] == 50


@pytest.mark.parametrize("t2", ["1981-03-31", "1987-07-15"])
@pytest.mark.slow
def test_the_study_runs_the_very_test_of_diagnose(sp500, t2):
    ours, theirs = readings.evidence(sp500[:t2]), lt.diagnose(sp500, t2).evidence
    for name in ("direction", "p_value", "psy_p_value", "psy_statistic"):
        assert ours[name] == getattr(theirs, name)


@pytest.mark.slow
def test_later_prices_change_the_outcomes_and_nothing_else(sp500):
    t2 = day("1997-07-31")
    crashed = sp500.where(sp500.index <= t2, sp500 / 2)
    real, other = (
        tables.doubled(prices, tables.measure(prices, [t2], daily=True).assign(run_up=1))
        for prices in (sp500, crashed)
    )
    assert list(real.columns[(real != other).any()]) == ["crash", "loss"]
    returns = [episodes.trailing_return(prices)[t2] for prices in (sp500, crashed)]
    assert returns == pytest.approx([sp500[t2] / sp500["1995-07-31"] - 1] * 2)


def test_later_prices_change_no_earlier_run_up_of_an_industry():
    months = pd.date_range("1950", periods=600, freq="MS")
    prices = pd.Series(np.exp(np.random.default_rng(0).normal(0.01, 0.1, 600).cumsum()), months)
    flat = pd.Series(10.0, months)
    found = episodes.industry_run_ups(prices, flat, flat)
    assert len(found) >= 3
    for count, month in enumerate(found, 1):
        assert episodes.industry_run_ups(prices[:month], flat[:month], flat) == found[:count]


def test_the_critical_value_is_exceeded_by_one_fresh_random_walk_in_twenty():
    walks = np.random.default_rng(1).standard_normal((4000, 241)).cumsum(axis=1)
    exceeding = np.mean(psy_statistic(walks) > readings.psy_critical_value(241))
    assert exceeding == pytest.approx(0.05, abs=0.015)  # three standard errors of the two samples


def test_a_rival_flags_as_many_dates_as_the_test_but_never_without_a_signal():
    dates = pd.DataFrame(
        {
            "p_value": [0.01, 0.05, 0.01, 0.06, 0.5],
            "direction": [1, 1, -1, 1, 1],
            "higher": [1, 1, 0, 1, 1],
            "psy_p_value": [0.5, 0.4, 0.01, 0.3, 0.2],
            "psy_statistic": [0, 1, 9, 2, 3],
            "psy_critical": 2.5,
            "psy_monthly": [3, 2, 9, 1, 0],
            "confidence": [0, 0, 0, 0.1, 0],
            "run_up_rank": [0.2, 1, 0.4, 0.6, 0.8],
        }
    )
    flags = scoring.flags(dates, dates)
    assert {method: list(dates.index[flags[method]]) for method in flags} == {
        "The test": [0, 1],
        "PSY at 5%, wild bootstrap": [],
        "PSY at 5%, random walks": [4],
        "PSY p-value": [3, 4],
        "PSY statistic": [3, 4],
        "PSY on monthly closes": [0, 1],
        "Confidence indicator": [3],
        "Size of the run-up": [1, 4],
    }
    assert scoring.flags(dates.tail(1), dates).equals(flags.tail(1))


def test_a_rank_is_the_share_of_dates_with_no_larger_run_up():
    dates = pd.DataFrame({"run_up": [0.3, -0.1, 2.0, 0.5]})
    ranks = tables.ranked(pd.DataFrame({"run_up": [-0.5, 0.3, 1.0, 9.0]}), dates)
    assert ranks.to_dict("list") == {"run_up_rank": [0, 0.5, 0.75, 1]}


def test_the_area_is_scipy_s_mann_whitney_statistic_with_weights_as_repeats():
    rng = np.random.default_rng(0)
    score = pd.Series(rng.integers(5, size=60), dtype=float).replace(0, -np.inf)
    event = pd.Series(rng.random(60) < 0.4)
    weights = rng.integers(4, size=(3, 60))
    for repeats, area in zip(weights, bootstrap.area(weights, score, event), strict=True):
        first, second = (np.repeat(score[rows], repeats[rows]) for rows in (event, ~event))
        assert area == pytest.approx(mannwhitneyu(first, second)[0] / len(first) / len(second))


def test_matching_weights_the_unflagged_dates_as_the_flags_are_spread():
    classes = pd.Series(list("aaaabbbbbc"))
    flag = pd.Series([1, 0, 0, 0, 1, 1, 1, 0, 0, 1], dtype=bool)
    event = pd.Series([1, 0, 0, 1, 0, 0, 0, 1, 1, 0], dtype=bool)
    matched = bootstrap.matched_share(np.ones((1, 10)), event, flag, classes)
    assert matched == pytest.approx([(1 * 1 / 3 + 3 * 1) / 4])


def test_the_error_is_binomial_for_independent_years_and_repeats_do_not_shrink_it():
    years = pd.Series(pd.date_range("1700", periods=500, freq="YS"))
    event = pd.Series(np.random.default_rng(0).random(500) < 0.5)
    once = bootstrap.estimate(bootstrap.share(bootstrap.year_weights(years), event))
    repeated = bootstrap.share(bootstrap.year_weights(years.repeat(4)), event.repeat(4))
    assert once["value"] == event.mean()
    assert once["error"] == pytest.approx(0.5 / np.sqrt(500), rel=0.2)
    assert list(bootstrap.estimate(repeated)) == pytest.approx(list(once))


def test_blocks_widen_the_error_when_neighbouring_years_share_their_outcome():
    years = pd.Series(pd.date_range("1700", periods=500, freq="YS"))
    event = pd.Series(np.random.default_rng(0).random(100).repeat(5) < 0.5)
    single, blocks = (
        bootstrap.share(bootstrap.year_weights(years, block), event)[1:].std() for block in (1, 5)
    )
    assert blocks / single == pytest.approx(np.sqrt(3.4), rel=0.15)  # 1 + 2 Σ (1 − k/5)²


def test_a_block_must_be_shorter_than_the_dates():
    with pytest.raises(ValueError, match="block of 5 years is too long for dates that span 3"):
        bootstrap.year_weights(pd.Series(pd.date_range("2000", periods=3, freq="YS")))


def test_an_industry_begins_after_its_last_missing_return(tmp_path):
    (file := tmp_path / "made_up.csv").write_text(
        "Notes\n\n  First\n,A  ,B\n200001, 1, 1\n\n"
        "  Second\n,A,B\n200001, 10, 5\n200002, -99.99, 5\n200003, 50, 5\n200004, -50, 5\n\nEnd\n"
    )
    value = sources.compound(sources.french_table(file, "Second")["A"])
    assert value.to_dict() == {day("2000-03"): 150, day("2000-04"): 75}
    with pytest.raises(ValueError, match="no table called 'Third'"):
        sources.french_table(file, "Third")
