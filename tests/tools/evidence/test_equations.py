"""The package's fast code gives the numbers of the pages' equations, as literal.py writes them."""

import literal
import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import logsumexp, softmax

from lppls_core.model import lppls
from lppls_tools.evidence import bootstrap, noise, priors
from lppls_tools.evidence.bubble import GrowingDrift
from lppls_tools.evidence.bubble_test import bubble_test
from lppls_tools.evidence.curves import lppls_curves
from lppls_tools.evidence.lead_in import log_lead_in
from lppls_tools.evidence.posterior import ChangePointModel, start_posterior, step_variance
from lppls_tools.evidence.psy import psy_statistic
from lppls_tools.evidence.segments import Segments
from lppls_tools.evidence.stretches import Stretches, least_autocorrelation

# The package's bootstrap drops shocks that have decayed to 1e-6, and the literal one keeps them.
BOOTSTRAP_TOLERANCE = 1e-4


def simulated(n, rho=0.0, season=0.0, late_drift=0.0, crash=0.0, seed=0):
    """Log prices with heavy tails and a change of volatility, that end higher than they begin."""
    t = np.arange(1, n + 1)
    shocks = np.random.default_rng(seed).standard_t(5, n) * np.where(t > n / 2, 0.01, 0.005)
    returns = lfilter([1], [1, -rho], shocks) + season * np.cos(np.pi * t / 3 + 1)
    returns += late_drift * (t > 0.6 * n) - crash * (t > 0.92 * n)
    y = np.append(0, returns.cumsum())
    return y * np.sign(y[-1])


MARKETS = {
    "undated": (simulated(70, late_drift=0.006), None),
    "seasonal": (simulated(100, rho=0.5, season=0.01, late_drift=0.01), 12),
    "just too short for a season": (simulated(35, season=0.03), 12),
    "just long enough": (simulated(36, season=0.03), 12),
    "quarterly": (simulated(60, season=0.01) + 0.02 * (np.arange(61) % 2), 4),
    "persistent": (simulated(150, rho=0.82), 12),
    "at the bound on ρ": (simulated(40) + 1.2 ** np.arange(41) / 100, None),
    "smooth only because of its bubble": (simulated(150, late_drift=0.06), None),
    "burst": (simulated(90, late_drift=0.02, crash=0.05), None),
    "daily": (simulated(900, rho=-0.1, late_drift=0.001), 252),
}


def both(name):
    y, f = MARKETS[name]
    slow = literal.BubbleTest(np.diff(y, prepend=np.nan), f)
    return noise.SteadyMarket.fit(np.diff(y), f), slow


def test_the_markets_reach_every_branch():
    slow = {name: both(name)[1] for name in MARKETS}
    assert slow["seasonal"].k == slow["just long enough"].k == 5 and slow["quarterly"].k == 4
    assert slow["persistent"].rho < slow["persistent"].least
    steep = slow["smooth only because of its bubble"]
    assert steep.rho > 0.75 and steep.least == -0.98
    assert slow["at the bound on ρ"].rho == 0.98


@pytest.mark.parametrize("name", MARKETS)
def test_the_null_model(name):
    market, slow = both(name)
    assert market.calendar.shape[1] == slow.k
    assert market.autocorrelation == pytest.approx(slow.rho)
    assert market.season == pytest.approx(slow.s[1:])
    assert market.shocks == pytest.approx(slow.shocks)
    assert market.weights == pytest.approx(slow.w)


@pytest.mark.parametrize("name", MARKETS)
def test_the_score_of_every_stretch(name):
    market, slow = both(name)
    stretches = Stretches(market)
    sums = stretches.sums(market.returns[None])
    assert least_autocorrelation(sums) == slow.least
    assert list(stretches.distinct_lengths) == slow.lengths
    assert stretches.scores(sums, slow.least)[0] == pytest.approx(slow.scores(slow.r), abs=1e-7)


@pytest.mark.parametrize("name", MARKETS)
def test_the_bootstrap_samples(name):
    market, slow = both(name)
    batches = bootstrap.wild_bootstrap(market, 30, np.random.default_rng(7), slow.least)
    expected = np.array(list(slow.samples(30, seed=7)))[:, 1:]
    assert np.vstack(list(batches)) == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize("name", ["undated", "seasonal", "persistent"])
def test_the_whole_test(name):
    y, f = MARKETS[name]
    _, slow = both(name)
    evidence = bubble_test(y, f, seed=3, resamples=19)
    samples = list(slow.samples(19, seed=3))
    statistics = [slow.statistic(r) for r in samples]
    assert evidence.statistic == pytest.approx(slow.statistic(slow.r))
    assert evidence.surrogates == pytest.approx(statistics, abs=BOOTSTRAP_TOLERANCE)
    expected = literal.p_value(evidence.statistic, statistics, 1)
    assert evidence.p_value == pytest.approx(expected, rel=BOOTSTRAP_TOLERANCE)
    scores = slow.scores(slow.r)
    clearest = np.abs(scores).argmax()
    assert evidence.rows == slow.stretches[clearest][0]
    assert evidence.direction == np.sign(scores[clearest])


@pytest.mark.parametrize("late_drift", [0, 0.02])
def test_the_p_value_of_phillips_shi_yu(late_drift):
    y = simulated(30, late_drift=late_drift)
    slow = literal.BubbleTest(np.diff(y, prepend=np.nan), None)
    shifted = [r[1:] - r[1:].mean() + np.diff(y).mean() for r in slow.samples(19, seed=0)]
    statistics = [literal.bsadf(np.append(0, r.cumsum())) for r in shifted]
    evidence = bubble_test(y, resamples=19)
    assert evidence.psy_statistic == pytest.approx(literal.bsadf(y))
    expected = literal.p_value(literal.bsadf(y), statistics, 0.4)
    assert evidence.psy_p_value == pytest.approx(expected, rel=BOOTSTRAP_TOLERANCE)


def test_the_shortest_window_of_phillips_shi_yu_follows_from_the_number_of_prices():
    for prices in range(10, 300):
        y = np.random.default_rng(prices).normal(0, 1, prices).cumsum()
        shortest = int(prices * (0.01 + 1.8 / np.sqrt(prices)))
        assert psy_statistic(y) == psy_statistic(y, shortest)


@pytest.mark.parametrize("count", [9, 19, 57, 199])
@pytest.mark.parametrize("scale", [0.3, 3])
def test_the_p_value_at_every_rank(count, scale):
    resampled = np.random.default_rng(count).exponential(scale, count)
    for observed in [*resampled, *(resampled + 1e-6), resampled.max() + 5]:
        expected = literal.p_value(observed, resampled, 1)
        assert bootstrap.p_value(observed, resampled, 1) == pytest.approx(expected)


# The full covariance matrix loses digits, since the largest memory is within 1e-7 of 1.
DENSE_TOLERANCE = 1e-5


def test_the_variance_of_the_steps():
    x = simulated(200, late_drift=0.01)
    assert step_variance(x) == pytest.approx(literal.step_variance(x))


def test_local_variance_is_that_of_the_return_after_each_price():
    y = simulated(200)
    d = np.diff(y)
    expected = literal.local_variance((d - literal.moving_average(d, 30)) ** 2, np.mean(d**2))
    assert noise.local_variance(y) == pytest.approx([*expected, expected[-1]])


@pytest.mark.parametrize(("n", "starts"), [(12, [5, 1, 0]), (109, [10, 9])])
def test_the_recursion_sums_over_every_way_to_divide_the_lead_in(n, starts):
    x = simulated(n) + 0.004 * np.arange(n + 1)
    v = step_variance(x)
    found = log_lead_in(x, v, np.array(starts), hazard=1 / (0.6 * 8))
    expected = [[literal.lead_in(x, v, tau, 8, sign) for tau in starts] for sign in (1, -1)]
    assert found == pytest.approx(np.array(expected), abs=DENSE_TOLERANCE)


def test_a_bubble_whose_drift_grows():
    x = simulated(20, late_drift=0.02)
    v = step_variance(x)
    starts = np.array([14, 9])
    found = GrowingDrift(20, starts).log_marginal(x, Segments(v, starts, np.array([20, 20])))
    expected = [literal.growing_drift(x, v, 9, starts, sign) for sign in (1, -1)]
    assert found[:, 1] == pytest.approx(expected, abs=DENSE_TOLERANCE)


@pytest.mark.parametrize(("rho", "coarse"), [(0, False), (0.55, True)])
def test_prior_times_likelihood(rho, coarse):
    """The curves fit so well that both kinds of bubble count."""
    y = simulated(14, late_drift=0.01, seed=2)
    starts = np.array([3, 1, 0])
    curves = y + np.random.default_rng(0).normal(0, 0.001, (3, 15))
    curves *= np.arange(15) >= starts[:, None]
    model = ChangePointModel(y, starts, 9, coarse, curves)
    found = model.log_joint(rho)
    without_curves = ChangePointModel(y, starts, 9, coarse).log_joint(rho)
    assert (found - without_curves).min() > 10 * DENSE_TOLERANCE
    for k in (0, 1 if coarse else 2):
        tau = starts[k]
        expected = literal.log_joint(y, tau, starts, 9, rho, coarse, curves[k, tau:])
        assert found[k] == pytest.approx(expected, abs=DENSE_TOLERANCE)


@pytest.mark.parametrize("rho", [0, 0.55])
def test_a_bubble_that_follows_its_curve(rho):
    y = simulated(40, late_drift=0.01)
    starts = np.array([30, 12, 1, 0])
    curves = y + np.random.default_rng(0).normal(0, 0.01, (4, 41))
    inflation = 0.002 * np.arange(41)
    x = literal.whitened(y - inflation, rho)
    v = step_variance(x)
    fits = ChangePointModel(y, starts, 9, curves=curves).whitened_fits(rho)
    found = fits.log_marginal(
        (1 - rho) * 0.002 * (40 - starts), Segments(v, starts, np.full(4, 40))
    )
    for k, tau in enumerate(starts):
        c = literal.whitened((curves[k] - inflation)[tau:], rho)
        expected = [literal.log_periodic(x, v, tau, c, sign) for sign in (1, -1)]
        assert found[:, k] == pytest.approx(expected, abs=1e-9)


def test_the_curves_are_those_of_the_model():
    ages = np.arange(50.0)[::-1]
    parameters = np.array([[9, 0.4, 7, 5, -0.1, 0.01, -0.02], [-3, 1.9, 40, 2, 0.001, -1e-4, 3e-4]])
    curves = lppls_curves(ages, np.array([20, 0]), parameters)
    assert not curves[0, :20].any()
    assert curves[0, 20:] == pytest.approx(lppls(-ages[20:], *parameters[0]), rel=1e-12)
    assert curves[1] == pytest.approx(lppls(-ages, *parameters[1]), rel=1e-12)


def test_the_crash_weight():
    y = simulated(40, late_drift=0.02, crash=0.05)
    for series in (y, -y):
        expected = [literal.crash_weight(series, tau) for tau in range(38)]
        assert priors.log_crash_weight(series, np.arange(38)) == pytest.approx(np.log(expected))


@pytest.mark.parametrize(
    ("rho", "f"), [(-0.4, None), (0.1, 252), (0.5, 54), (0.5, 53), (0.6, 14), (0.6, 13), (0.95, 12)]
)
def test_the_sum_over_autocorrelations(rho, f):
    """Equations 1 and 18."""
    t = np.arange(171)
    y = simulated(170, rho, late_drift=0.01) + 0.01 * (f or 0) ** 0.5 * np.sin(
        2 * np.pi * t / (f or 1)
    )
    starts = np.arange(150, 0, -10)
    null = literal.NullModel(np.diff(y, prepend=np.nan), f if f and f <= 53 else None)
    adjusted = y - np.append(0, null.s[1:].cumsum())
    model = ChangePointModel(adjusted, starts, 60, coarse=bool(f) and f <= 13)
    terms = []
    for value in [0.96, 0.92, 0.87, 0.8, 0.7, 0.55, 0.4, 0.2, 0]:
        if value <= max(null.rho + 2 / np.sqrt(171), 0):
            terms.append(model.log_joint(value))
            if logsumexp(terms[-1]) < logsumexp(terms) - 3:
                break
    found = start_posterior(y, starts, 60, f).probability
    assert found == pytest.approx(softmax(logsumexp(terms, axis=0)), abs=1e-8)
