import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, linregress

from lppls_tools.evidence.bubble_test import bubble_test
from lppls_tools.evidence.noise import SteadyMarket
from lppls_tools.evidence.psy import psy_statistic
from lppls_tools.studies import detection

FAULTS = Path(__file__).parents[4] / "shared" / "faults"
T = np.arange(500.0)


def walk(rows=800, seed=0):
    return np.random.default_rng(seed).normal(0, 0.01, rows).cumsum()


def boom(gain=1.2, age=300):
    return walk() + gain * np.clip(np.arange(-800, 0) / age + 1, 0, None) ** 1.5


def test_the_psy_statistic_is_the_largest_t_of_ordinary_regressions():
    y = walk(120)  # its shortest window has int((0.01 + 1.8 / √120) × 120) = 20 returns
    fits = [linregress(y[first:-1], np.diff(y[first:])) for first in range(100)]
    assert psy_statistic(y) == pytest.approx(max(fit.slope / fit.stderr for fit in fits))
    assert psy_statistic(np.array([y, 3 - 2 * y])) == pytest.approx(psy_statistic(y))


def test_a_planted_bubble_gets_a_p_value_finer_than_the_draws():
    evidence = bubble_test(boom())
    assert 0 < evidence.p_value < 1e-4 and evidence.psy_p_value < 0.05
    assert evidence.direction == 1 and 150 <= evidence.rows <= 450
    assert evidence.surrogates.shape == (199,) and evidence.statistic > evidence.surrogates.max()


def test_a_large_p_value_is_the_share_of_draws():
    evidence = bubble_test(walk(), resamples=39)
    assert evidence.p_value == (1 + np.sum(evidence.surrogates >= evidence.statistic)) / 40 > 0.05


def test_falls_units_and_scales_change_nothing_but_the_direction():
    rise, fall = bubble_test(boom(0.6), 252), bubble_test(20 - 3 * boom(0.6), 252)
    assert (fall.direction, fall.rows) == (-rise.direction, rise.rows)
    assert fall.p_value == pytest.approx(rise.p_value)
    assert fall.psy_p_value == pytest.approx(rise.psy_p_value)


def test_the_seed_moves_the_draws_and_not_the_statistic():
    first, again, other = (bubble_test(boom(), seed=seed, resamples=19) for seed in (1, 1, 2))
    assert first.statistic == other.statistic
    assert list(first.surrogates) == list(again.surrogates) != list(other.surrogates)


def test_a_bubble_that_has_burst_is_no_longer_a_rise():
    crash = np.linspace(0, -0.6, 30) + 3 * walk(30, seed=1)
    evidence = bubble_test(np.append(boom(), boom()[-1] + crash))
    assert evidence.p_value > 0.05 or evidence.direction == -1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "sampling"),
    [
        ("steady drift", "yearly"),
        ("volatility jump", "quarterly"),
        ("momentum 0.95", "monthly"),
        ("season", "quarterly"),
        ("fall, then flat", "monthly"),
        ("flat, fall, flat", "monthly"),
    ],
)
def test_false_alarms_are_rare(kind, sampling):
    yearly, series = detection.SAMPLINGS[sampling][0], 120
    tests = (
        bubble_test(detection.no_bubble(kind, sampling, k), yearly, k, 19) for k in range(series)
    )
    assert sum(evidence.p_value <= 0.05 for evidence in tests) <= binom.isf(0.002, series, 0.05)


def test_stale_prices_raise_few_false_alarms():
    tests = [bubble_test(np.repeat(walk(20, k), 10), resamples=19) for k in range(60)]
    assert sum(evidence.p_value <= 0.05 for evidence in tests) <= binom.isf(0.002, 60, 0.05)


def test_the_steady_market_recovers_a_season_and_an_autocorrelation():
    returns = np.diff(detection.no_bubble("momentum 0.6", "monthly", 0))
    season = 0.01 * np.sin(np.arange(len(returns)) * np.pi / 3)
    market = SteadyMarket.fit(returns + season, 12)
    assert market.autocorrelation == pytest.approx(0.6, abs=0.11)  # two standard errors
    assert market.season == pytest.approx(season, abs=0.004)
    assert not SteadyMarket.fit(returns, 12).season.any()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("y", "found"),
    [
        (-np.sqrt(520 - T), True),
        (np.maximum(T - 300, 0) / 200, True),
        (0.01 * T, False),
        (np.sqrt(T + 5), False),
        (np.zeros(500), False),
        (1.0 * (T > 480), False),
        (1.0 * (T > 498), False),
        (T % 2, False),
        (np.log(np.round(10 * np.exp(0.001 * T), 2)), False),
        (walk(10), False),
        (walk(3), False),
    ],
)
def test_prices_with_little_or_no_noise(y, found):
    evidence = bubble_test(y, 12, resamples=99)
    assert (evidence.p_value <= 0.05) == found
    assert 0 < evidence.p_value <= 1 and 0 < evidence.psy_p_value <= 1


@pytest.mark.skipif(not FAULTS.exists(), reason="the folder `shared` is not beside the checkout")
@pytest.mark.parametrize(("name", "found"), [("smooth_no_bubble", False), ("smooth_planted", True)])
def test_smooth_house_prices(name, found):
    y = np.log(pd.read_csv(FAULTS / f"{name}.csv")["Close"])
    assert (bubble_test(y, 12).p_value <= 0.05) == found


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"log_prices": [1, np.nan]}, "finite numbers"),
        ({"resamples": 0}, "resamples must be"),
        ({"resamples": 10**9}, "at most 1,000,000"),
        ({"seed": -1}, "seed must be"),
        ({"rows_per_year": -4}, "rows_per_year must"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        bubble_test(**{"log_prices": walk()} | changes)


def test_the_evidence_shows_as_a_short_summary_also_after_pickling():
    evidence = bubble_test(-boom(0.6))
    shown = repr(evidence)
    figures = [f"{evidence.p_value:.3g}", f"{evidence.statistic:.2f}", "199", str(evidence.rows)]
    assert [fact for fact in [*figures, "fall", "Phillips"] if fact not in shown] == []
    assert len(shown.splitlines()) < 8 and "array" not in shown
    assert repr(pickle.loads(pickle.dumps(evidence))) == shown
    assert "inf" not in repr(bubble_test(np.zeros(50)))


def test_scoring_many_samples_in_parts_changes_none_of_them(monkeypatch):
    whole = bubble_test(walk())
    monkeypatch.setattr("lppls_tools.evidence.bubble_test.HELD", 60)
    np.testing.assert_allclose(bubble_test(walk()).surrogates, whole.surrogates, atol=1e-12)
