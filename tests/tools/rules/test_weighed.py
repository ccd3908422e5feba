"""What a scan hands to the test and to the posterior, and what it makes of their results."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.evidence.bubble_test import bubble_test
from lppls_tools.evidence.posterior import Posterior, start_posterior
from lppls_tools.rules.spans import rows_per_year

WALK = 100 * np.exp(np.random.default_rng(0).normal(0, 0.01, 3001).cumsum())


def scan_of(prices, protocol):
    return lt.find_inception(prices, None, protocol, threads=1).starts


@pytest.fixture(scope="module")
def scan():
    """Eight windows of 30 to 100 returns, whose t2 is position 100."""
    return scan_of(WALK[:101], lt.Protocol.stated(shortest=30, longest=100, step=10))


def with_results(scan, probability, p_value=0.001, **changes):
    """A copy of the scan whose test and posterior came out like this."""
    copy = replace(scan, **changes)
    vars(copy)["weights"] = Posterior(np.array(probability))
    vars(copy)["evidence"] = replace(scan.evidence, p_value=p_value)
    return copy


def with_leads(scan, leads, probability, p_value=0.001):
    fits = replace(scan.fits, lead=np.array(leads, float))
    return with_results(scan, probability, p_value, fits=fits)


@pytest.mark.parametrize("scale", ["log", "loglog"])
def test_each_start_is_weighed_with_its_own_fit_as_a_log_price(bubble, scale):
    prices = 100 * bubble
    scan = scan_of(prices, lt.Protocol.stated(shortest=460, longest=540, step=10, scale=scale))
    starts = 540 - np.arange(460, 541, 10)
    curves = np.zeros((len(starts), 541))
    for k, start in enumerate(starts):
        fitted = scan.fits.curve(k, 540 - np.arange(start, 541))
        curves[k, start:] = np.exp(fitted) if scale == "loglog" else fitted
    y = np.log(prices.to_numpy()[-541:])
    expected = start_posterior(y, starts, 541 / 2, scan.rows_per_year, curves).probability
    without_curves = start_posterior(y, starts, 541 / 2, scan.rows_per_year).probability
    assert scan.weights.probability == pytest.approx(expected, abs=1e-7)
    assert np.abs(expected - without_curves).max() > 0.1


@pytest.mark.parametrize(("longest", "age"), [(600, 601 / 2), (1500, 1600 / 3), (3000, 3001 / 5)])
def test_the_typical_age_is_a_third_of_the_usual_span_unless_the_scan_is_far_from_it(longest, age):
    protocol = lt.Protocol.stated(shortest=longest // 3, longest=longest, step=longest // 3)
    assert scan_of(WALK, protocol).typical_age == pytest.approx(age)


def test_the_test_knows_the_season_at_any_seed():
    seasonal = WALK[:61] * (1 + 0.05 * np.sin(np.arange(61) * np.pi / 6))
    prices = pd.Series(seasonal, pd.date_range("2000", periods=61, freq="MS"))
    scan = scan_of(prices, lt.Protocol.recommended())
    expected = bubble_test(np.log(seasonal), rows_per_year(prices.index), seed=4, resamples=19)
    assert scan.test(4, 19).surrogates == pytest.approx(expected.surrogates)
    assert scan.evidence.statistic == pytest.approx(expected.statistic)
    assert bubble_test(np.log(seasonal)).statistic != pytest.approx(expected.statistic)


def test_a_year_s_observations_leave_out_a_long_closure():
    weeks = pd.date_range("2000", periods=100, freq="W")
    assert rows_per_year(weeks.delete(range(40, 60))) == pytest.approx(365.25 / 7)


def test_a_p_value_of_exactly_5_percent_is_evidence(scan):
    assert with_results(scan, [1], p_value=0.05).shows_bubble
    assert not with_results(scan, [1], p_value=0.055).shows_bubble


def test_a_selection_of_the_windows_keeps_the_oldest_start(scan):
    assert list(replace(scan, most_starts=3).candidates) == [1, 4, 7]


def test_the_interval_reaches_half_a_step_further_but_stays_in_the_scan(scan):
    assert with_results(scan, [0.04, 0.02, 0.5, 0.38, 0.02, 0.04, 0, 0]).interval == (25, 65)
    assert with_results(scan, [0, 0, 0, 0, 0, 0, 0.5, 0.5]).interval == (0, 15)


def test_the_interval_covers_the_windows_that_were_skipped(scan):
    """The candidates are 40, 70 and 100 returns old, so the middle one stands for 45 to 95."""
    assert with_results(scan, [0, 1, 0], most_starts=3).interval == (5, 55)


def test_a_shorter_scan_s_median_is_among_its_own_starts(scan):
    weighed = with_results(scan, [0.02, 0.06, 0.02, 0, 0, 0, 0.9, 0])
    assert weighed.window(0.5) == 6 and weighed.window(0.5, stop=4) == 1


def test_the_range_of_tc_is_the_weighted_central_90_percent_and_then_widened(scan):
    leads = [4.2, 5, 1, 2, 9, 3, 6.2, 15]
    probability = [0.5, 0.4, 0.01, 0.01, 0.02, 0.01, 0.03, 0.02]
    assert with_leads(scan, leads, probability).tc_range == (102, 113)
    assert with_leads(scan, leads, probability, p_value=0.2).tc_range is None


def test_the_range_of_tc_is_not_narrowed_before_t2(scan):
    assert with_leads(scan, [-8, -3] * 4, [1 / 8] * 8).tc_range == (92, 97)


@pytest.mark.parametrize(("share", "given"), [(0.04, True), (0.06, False)])
def test_there_is_no_range_of_tc_if_it_reaches_the_limit_of_the_search(scan, share, given):
    limit = scan.protocol.lead_bounds(scan.fits.dt)[1][-1]
    weighed = with_leads(scan, [2] * 7 + [limit], [1 - share] + [0] * 6 + [share])
    assert (weighed.tc_range is not None) == given
