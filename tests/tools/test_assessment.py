import json

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.released import Resampler


def test_a_planted_bubble_is_significant_and_its_start_is_in_a_narrow_interval(bubble):
    result = lt.find_inception(bubble)
    verdict = lt.assess(result)
    first, last = verdict.interval
    assert first <= bubble.index[300] <= last
    assert len(bubble[first:last]) < 150
    assert verdict.starts.to_series().between(first, last).mean() >= 0.89
    assert verdict.p_value == result.evidence.p_value < 0.001
    assert f"{verdict.psy_statistic:.2f}" in verdict.summary()
    assert verdict.plot().axes[1].get_title(loc="left") == "p < 0.001"


def test_steady_growth_is_no_bubble():
    noise = np.random.default_rng(0).normal(0, 0.01, 500)
    for log_prices in (0.001 * np.arange(500) + noise, (0.001 + noise).cumsum()):
        assert lt.assess(lt.find_inception(np.exp(log_prices))).p_value > 0.05


@pytest.mark.parametrize("protocol", [lt.Protocol(longest=300), lt.Protocol.published(300)])
def test_the_outcome_depends_on_the_seed_alone(sp500, protocol):
    result = lt.find_inception(sp500, "1987-07-15", protocol)
    one, two = (lt.assess(result, jobs=jobs) for jobs in (1, 2))
    cut = lt.assess(lt.find_inception(sp500[:"1987-07-15"], protocol=protocol))
    assert one.to_dict() == two.to_dict() == cut.to_dict()
    assert list(one.surrogates) == list(two.surrogates) != list(lt.assess(result, 1).surrogates)
    assert all(isinstance(end, pd.Timestamp) for end in one.interval)


@pytest.mark.parametrize("preset", [lt.Protocol.recommended, lt.Protocol.stated])
def test_a_filter_does_not_narrow_the_interval(sp500, preset):
    changes = [{}, {"discard": True}, {"filter": lt.Filter(damping=1)}]
    plain, *filtered = (lt.find_inception(sp500, "2007-06-01", preset(**c)) for c in changes)
    for result in filtered:
        assert not result.windows["valid"].all()
        assert lt.assess(result).interval == plain.interval


def test_a_date_outside_the_interval_is_pointed_out(bubble):
    bubble.iloc[10] *= 0.1
    result = lt.find_inception(bubble, None, lt.Protocol(rule="lowest_price"))
    assert "outside the interval" in lt.assess(result).summary()


def test_a_series_with_no_noise_gives_strict_json():
    verdict = lt.assess(lt.find_inception(np.exp(0.01 * np.arange(100))))
    assert json.loads(json.dumps(verdict.to_dict(), allow_nan=False))["p_value"] == 1


def test_the_released_notebook_s_way_to_ask_gives_the_same_p_value(bubble):
    result = lt.find_inception(bubble[:400])
    p_value, *_ = Resampler(result, 3, jobs=None, progress=False).test(19)
    assert p_value == lt.assess(result, 3, resamples=19).p_value


def test_bad_arguments_are_refused(bubble):
    with pytest.raises(ValueError, match="result of find_inception"):
        lt.assess(bubble)
    with pytest.raises(ValueError, match="resamples"):
        lt.assess(lt.find_inception(bubble), resamples=5)
    with pytest.raises(ValueError, match="resamples must be at most 1,000,000"):
        lt.assess(lt.find_inception(bubble), resamples=10**9)
