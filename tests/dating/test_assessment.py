import threading

import joblib
import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core import workers
from lppls_core.dating import surrogates
from lppls_core.method import stability

QUICK = {"resamples": 39, "progress": False}


def test_a_planted_bubble_is_significant_and_its_start_is_in_a_narrow_interval(bubble):
    result = lc.find_inception(bubble)
    verdict = lc.assess(result, progress=False)
    first, last = verdict.interval
    assert first <= result.tau <= last
    assert first <= bubble.index[300] <= last
    assert len(bubble[first:last]) < 150
    assert verdict.p_value <= 0.05
    assert f"p = {verdict.p_value:.3f}" == verdict.plot().axes[1].get_title(loc="left")


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="there is one core")
def test_resamples_share_the_cores_by_default():
    meet = threading.Barrier(2, timeout=20).wait
    assert {place for _, place in workers.run([meet, meet], None, None, threads=True)} == {0, 1}


def test_steady_growth_is_no_bubble():
    noise = np.random.default_rng(0).normal(0, 0.01, 500)
    for log_prices in (0.001 * np.arange(500) + noise, (0.001 + noise).cumsum()):
        assert lc.assess(lc.find_inception(np.exp(log_prices)), **QUICK).p_value > 0.05


@pytest.mark.parametrize(
    "protocol",
    [
        lc.Protocol(longest=300),
        lc.Protocol.published(300),
        lc.Protocol(longest=300, step=9, filter=lc.Filter(omega=(7, 12))),
    ],
)
def test_the_outcome_depends_on_the_seed_alone(sp500, protocol):
    result = lc.find_inception(sp500, "1987-07-15", protocol)
    one, two = (lc.assess(result, jobs=jobs, **QUICK) for jobs in (1, 2))
    cut = lc.assess(lc.find_inception(sp500[:"1987-07-15"], protocol=protocol), **QUICK)
    assert one.to_dict() == two.to_dict() == cut.to_dict()
    assert (
        list(one.surrogates)
        == list(two.surrogates)
        != list(lc.assess(result, 1, **QUICK).surrogates)
    )
    assert all(isinstance(end, pd.Timestamp) for end in one.interval)


def test_progress_is_shown_unless_turned_off(bubble, capsys):
    result = lc.find_inception(bubble[-100:])
    lc.assess(result, resamples=19)
    assert "no-bubble test" in capsys.readouterr().err
    lc.assess(result, resamples=19, progress=False)
    assert capsys.readouterr().err == ""


def test_surrogates_keep_the_drift_and_the_size_and_date_of_every_move(sp500):
    y = np.log(sp500["1987":"1988"].to_numpy())
    steps, new = np.diff(y), np.diff(surrogates.without_bubble(y, np.random.default_rng(0)))
    np.testing.assert_allclose(abs(new - steps.mean()), abs(steps - steps.mean()), atol=1e-12)
    assert np.mean(np.isclose(new, steps)) == pytest.approx(0.5, abs=0.1)


def test_resampled_residuals_keep_their_autocorrelation(sp500):
    residuals = lc.find_inception(sp500, "2007-06-01").fit.residuals
    rng, flat = np.random.default_rng(0), np.zeros(len(residuals))
    new = [pd.Series(surrogates.with_bubble(residuals.to_numpy(), flat, rng)) for _ in range(30)]
    assert residuals.autocorr() > 0.9
    assert np.mean([r.autocorr() for r in new]) == pytest.approx(residuals.autocorr(), abs=0.02)
    assert np.mean([r.std() for r in new]) == pytest.approx(residuals.std(), rel=0.15)


def test_separate_clusters_of_starts_are_separate_modes():
    lengths = np.array([99, 100, 101, 100, 102, 98, 500, 503, 498, 900])
    assert stability.modes(lengths, tolerance=10, least=0.15) == [(100, 0.6), (500, 0.3)]


def test_bad_arguments_are_refused(bubble):
    with pytest.raises(ValueError, match="result of find_inception"):
        lc.assess(bubble)
    with pytest.raises(ValueError, match="resamples"):
        lc.assess(lc.find_inception(bubble), resamples=5)
