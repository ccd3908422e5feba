"""The measures behind the patterns, on moves whose shape is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import lppls_tools as lt
from lppls_tools.rules import moves
from lppls_tools.rules.acceleration import LEAST_TREND, Regression, accelerates


def noise(seed, rows=800):
    return np.random.default_rng(seed).normal(0, 0.01, rows)


def test_the_trend_is_the_t_statistic_of_least_squares_if_the_noise_is_even():
    returns = noise(0) + np.append(np.zeros(400), np.linspace(0, 0.008, 400))
    line = stats.linregress(np.arange(400), returns[-400:])
    errors = returns[-400:] - line.intercept - line.slope * np.arange(400)
    even = Regression(returns[1:], np.full(799, 398 / (errors @ errors)), 0)
    assert even.trend(400) == pytest.approx(line.slope / line.stderr)


def test_an_early_start_does_not_make_a_steady_rise_accelerate():
    steady = [noise(seed) + np.repeat([0, 0.005], [500, 300]) for seed in range(40)]
    trends = [Regression.of(returns, 380, None).trend(380) for returns in steady]
    assert np.mean(np.greater(trends, LEAST_TREND)) > 0.8
    assert np.mean([accelerates(returns, 380, None) for returns in steady]) <= 0.2


def test_smooth_noise_is_not_taken_for_a_trend():
    smooth = [lfilter([1], [1, -0.8], noise(seed, 240)) for seed in range(100)]
    trends = [Regression.of(returns, 150, None).trend(150) for returns in smooth]
    assert np.std(trends) == pytest.approx(1, abs=0.35)  # ignoring the autocorrelation gives 3


@pytest.mark.parametrize(("lost", "turned"), [(0.3, False), (0.37, True)])
def test_a_slow_drawdown_turns_a_large_move_once_it_takes_a_third(lost, turned):
    trend = np.interp(np.arange(801), [0, 400, 800], [0, 1, 1 - lost])
    assert moves.has_turned(trend + np.resize([0, -0.01], 801)) == turned


def test_a_rise_has_turned_if_the_evidence_is_of_a_fall():
    result = lt.diagnose(np.exp(np.cumsum(noise(0) + np.repeat([0, 0.004], [500, 300]))))
    assert result.pattern == "faster"
    vars(result.starts)["evidence"] = replace(result.evidence, direction=-1)
    assert result.pattern == "turned"
    assert "negative bubble" in result.answer
