"""What the change-point estimator does with series whose start is known."""

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import logsumexp, softmax

from lppls_tools.evidence.posterior import ChangePointModel, Posterior, start_posterior, whitened
from lppls_tools.evidence.priors import AUTOCORRELATIONS

Y = np.random.default_rng(0).normal(0, 1, 13).cumsum()


def test_modes_are_humps_with_a_deep_valley_between_them():
    def humps(*centres):
        height = sum(w * np.exp(-0.5 * ((np.arange(160) - c) / 6) ** 2) for c, w in centres)
        return Posterior(height / height.sum()).modes()

    assert humps((40, 3), (110, 7)) == [(110, pytest.approx(0.7)), (40, pytest.approx(0.3))]
    assert len(humps((40, 1), (55, 1))) == len(humps((40, 1), (110, 0.05))) == 1


AGES = np.arange(12, 241, 2)
STARTS = 240 - AGES


def boom(seed, rho):
    """ln P over 20 years of AR(1) monthly returns. A boom began 96 months back."""
    shocks = np.random.default_rng(seed).normal(0, 0.005 * np.sqrt(1 - rho**2), 341)
    drift = np.append(np.zeros(145), np.geomspace(0.004, 0.012, 96))
    return np.cumsum(drift + lfilter([1], [1, -rho], shocks)[100:])


def holds(weights):
    latest, earliest = AGES[weights.quantile([0.05, 0.95])]
    return latest <= 96 <= earliest


def test_whitening_takes_from_each_return_a_share_of_the_one_before():
    returns = np.diff(Y)
    news = np.diff(whitened(Y, 0.7))
    assert news[1:] == pytest.approx(returns[1:] - 0.7 * returns[:-1])


@pytest.mark.slow
def test_smooth_prices_need_autocorrelation_for_the_interval_to_hold():
    series = [boom(seed, 0.9) for seed in range(20)]
    assert sum(holds(start_posterior(y, STARTS, 80, 12)) for y in series) >= 16
    without = [softmax(ChangePointModel(y, STARTS, 80).log_joint()) for y in series]
    assert sum(holds(Posterior(p)) for p in without) <= 12


def test_the_autocorrelations_left_out_of_the_sum_do_not_matter():
    y = boom(0, 0.6)
    every = logsumexp(
        [ChangePointModel(y, STARTS, 80).log_joint(rho) for rho in AUTOCORRELATIONS], axis=0
    )
    assert np.abs(start_posterior(y, STARTS, 80).probability - softmax(every)).sum() < 0.05


def test_a_yearly_season_barely_moves_the_posterior():
    y = boom(1, 0.6)
    season = 0.03 * np.sin(2 * np.pi * np.arange(241) / 12)
    plain = start_posterior(y, STARTS, 80, 12).probability
    known, unknown = (start_posterior(y + season, STARTS, 80, n).probability for n in (12, 1))
    assert np.abs(known - plain).sum() < 0.15 < np.abs(unknown - plain).sum()


@pytest.mark.parametrize("sign", [1, -1])
def test_inflation_before_a_boom_is_not_taken_for_its_start(sign):
    series = [sign * (boom(seed, 0) + 0.005 * np.arange(241)) for seed in range(6)]
    assert sum(holds(start_posterior(y, STARTS, 80, 12)) for y in series) >= 5
    assert sum(holds(start_posterior(y, STARTS, 80)) for y in series) <= 3


def test_a_price_that_is_nothing_but_a_season_still_has_a_posterior():
    y = 2 + 0.01 * (np.arange(241) % 2)
    assert start_posterior(y, STARTS, 80, 12).probability.sum() == pytest.approx(1)


@pytest.mark.parametrize(("ages", "equal"), [([9, 10, 11], False), ([11, 11, 11], True)])
def test_three_short_windows_have_a_posterior_even_if_they_hold_the_same_rows(ages, equal):
    found = start_posterior(Y[:12], 11 - np.array(ages), 4, 1).probability
    assert found.sum() == pytest.approx(1)
    assert (np.ptp(found) == 0) == equal


@pytest.mark.parametrize("start", [-1, 12])
def test_a_start_outside_the_prices_is_refused(start):
    with pytest.raises(ValueError, match=r"^starts.* 0 to 11"):
        start_posterior(Y, np.array([5, start]), 4)
