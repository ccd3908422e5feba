"""The rule's closed forms, against slow and obvious computations."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import logsumexp, softmax
from scipy.stats import multivariate_normal

from lppls_tools.evidence import posterior as rule

RNG = np.random.default_rng(0)
Y, VARIANCE = RNG.normal(0, 1, 13).cumsum(), RNG.uniform(0.5, 2, 13)


def dense(trend, new, old, prior, weights):
    """One stretch's evidence from its full covariance matrix, with the library's constant."""
    n, terms = old - new, []
    unit = np.sqrt(VARIANCE[new:old].sum()) / (trend[new] - trend[old])
    shape = unit * (trend[new:old] - trend[old])
    for phi, log_weight in zip(rule.MEMORIES, weights, strict=True):
        lags = np.arange(n + 1) - np.arange(n + 1)[:, None]
        response = np.triu(phi ** np.abs(lags))  # of each row's noise, to each older shock
        shocks = VARIANCE[new : old + 1] * (1 + phi) / 2
        shocks[-1] /= 1 - phi**2
        since_start = response[:-1] - response[-1]
        noise = since_start * shocks @ since_start.T
        for weight, mean, deviation in prior:
            law = multivariate_normal(mean * shape, noise + deviation**2 * np.outer(shape, shape))
            terms.append(log_weight + np.log(weight) + law.logpdf(Y[new:old] - Y[old]))
    return logsumexp(terms) + n / 2 * np.log(2 * np.pi)


def test_a_stretch_has_the_density_of_its_multivariate_normal_law():
    trend = np.exp(-np.arange(13) / 5)
    fits = rule._stretches(Y, VARIANCE, trend[None], np.array([2]), np.array([11]))
    fits[0] += rule.IN_BUBBLE[:, None, None]
    expected = dense(trend, 2, 11, rule.BUBBLE, rule.IN_BUBBLE)
    assert rule._evidence(fits, rule.BUBBLE)[0] == pytest.approx(expected, abs=1e-5)


def test_the_recursion_sums_over_every_way_to_divide_the_lead_in():
    hazard, start, terms = 0.2, 8, []
    for inner in (c for size in range(4) for c in combinations((9, 10, 11), size)):
        total = len(inner) * np.log(hazard) - hazard * (12 - start)
        for new, old in pairwise((start, *inner, 12)):
            prior = rule.LAST_REGIME if new == start else rule.ANY_REGIME
            total += dense(-np.arange(13.0), new, old, prior, rule.IN_LEAD_IN)
        terms.append(total)
    rise, _ = rule._lead_ins(Y, VARIANCE, np.array([start, 12]), hazard)
    assert list(rise) == pytest.approx([logsumexp(terms), 0], abs=1e-5)


def test_modes_are_humps_with_a_deep_valley_between_them():
    def humps(*centres):
        height = sum(w * np.exp(-0.5 * ((np.arange(160) - c) / 6) ** 2) for c, w in centres)
        return rule.Posterior(height / height.sum()).modes()

    assert humps((40, 3), (110, 7)) == [(110, pytest.approx(0.7)), (40, pytest.approx(0.3))]
    assert len(humps((40, 1), (55, 1))) == len(humps((40, 1), (110, 0.05))) == 1


MONTHS = np.arange(12, 241, 2)


def boom(seed, momentum):
    """ln P backwards from t2, over 20 years of AR(1) monthly returns. A boom began 96 rows back."""
    shocks = np.random.default_rng(seed).normal(0, 0.005 * np.sqrt(1 - momentum**2), 341)
    drift = np.append(np.zeros(145), np.geomspace(0.004, 0.012, 96))
    return np.cumsum(drift + lfilter([1], [1, -momentum], shocks)[100:])[::-1]


def holds(weights):
    latest, earliest = MONTHS[weights.quantile([0.05, 0.95])]
    return latest <= 96 <= earliest


def test_whitening_takes_from_each_return_a_share_of_the_one_before():
    returns = np.diff(Y[::-1])
    news = np.diff(rule.whitened(Y, 0.7)[::-1])
    assert news[1:] == pytest.approx(returns[1:] - 0.7 * returns[:-1])


def test_smooth_prices_need_momentum_for_the_interval_to_hold():
    series = [boom(seed, 0.9) for seed in range(20)]
    assert sum(holds(rule.posterior(y, MONTHS, 80, 12)) for y in series) >= 16
    without = [softmax(rule.log_joint(y, MONTHS, 80)) for y in series]
    assert sum(holds(rule.Posterior(p)) for p in without) <= 12


def test_the_momenta_left_out_of_the_sum_do_not_matter():
    y = boom(0, 0.6)
    every = logsumexp([rule.log_joint(y, MONTHS, 80, rho) for rho in rule.MOMENTA], axis=0)
    assert np.abs(rule.posterior(y, MONTHS, 80).probability - softmax(every)).sum() < 0.05


def test_a_yearly_season_barely_moves_the_posterior():
    y, season = boom(1, 0.6), 0.03 * np.sin(2 * np.pi * np.arange(241) / 12)
    plain = rule.posterior(y, MONTHS, 80, 12).probability
    known, unknown = (rule.posterior(y + season, MONTHS, 80, n).probability for n in (12, 1))
    assert np.abs(known - plain).sum() < 0.15 < np.abs(unknown - plain).sum()


@pytest.mark.parametrize("sign", [1, -1])
def test_inflation_before_a_boom_is_not_taken_for_its_start(sign):
    series = [sign * (boom(seed, 0) - 0.005 * np.arange(241)) for seed in range(6)]
    assert sum(holds(rule.posterior(y, MONTHS, 80, 12)) for y in series) >= 5
    assert sum(holds(rule.posterior(y, MONTHS, 80)) for y in series) <= 3


def test_a_price_that_is_nothing_but_a_season_still_has_a_posterior():
    y = 2 + 0.01 * (np.arange(241) % 2)
    assert rule.posterior(y, MONTHS, 80, 12).probability.sum() == pytest.approx(1)


@pytest.mark.parametrize(("ages", "equal"), [([9, 10, 11], False), ([11, 11, 11], True)])
def test_three_short_windows_have_a_posterior_even_if_they_hold_the_same_rows(ages, equal):
    found = rule.posterior(Y[:12], np.array(ages), 4, 1).probability
    assert found.sum() == pytest.approx(1)
    assert (np.ptp(found) == 0) == equal
