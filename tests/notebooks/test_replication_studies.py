"""The helpers behind the evidence in notebooks 06 and 13."""

import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.replication import curves, store, synthetic
from lppls_tools.studies import ladder, plain_scipy

T2 = pd.Timestamp("2000-01-01")


def test_the_ladder_leads_from_the_stated_protocol_to_the_published_one_change_at_a_time():
    rungs = [ladder.protocol_at(step, 650) for step in range(len(ladder.STEPS))]
    assert rungs[0] == (lc.Protocol.stated(), False)
    assert rungs[-1] == (lc.Protocol.published(650), True)
    settings = pd.DataFrame(vars(protocol) | {"holidays": filled} for protocol, filled in rungs)
    texts = settings.map(repr)
    assert list((texts != texts.shift()).sum(axis=1)[1:]) == [1] * (len(rungs) - 1)


def windows_of_the_paper(series, t2):
    """A scan that has the paper's own points, in other units, wherever both curves have one."""
    drawn = store.read_table("curves").query("series == @series and t2 == @t2")
    costs = drawn.pivot_table("value", "window_days", "curve").interpolate(limit_direction="both")
    return (3 + 7 * costs).assign(t1=t2 - pd.to_timedelta(costs.index, unit="D"))


def test_the_paper_s_own_curves_have_no_gap_and_swapped_ones_a_large_one():
    windows = windows_of_the_paper("sp500", T2)
    assert curves.beside_drawn("sp500", T2, windows)["gap"].max() < 0.01
    swapped = windows.rename(columns={"chi2_np": "chi2_lambda", "chi2_lambda": "chi2_np"})
    assert curves.beside_drawn("sp500", T2, swapped)["gap"].median() > 0.1


def test_a_panel_that_the_paper_lacks_has_no_points():
    assert curves.beside_drawn("ssec", T2, windows_of_the_paper("sp500", T2)).empty


@pytest.mark.slow
def test_plain_scipy_gives_the_compiled_search_s_date_and_trend(sp500):
    costs = plain_scipy.scan(sp500, T2, 400, guesses=200)
    ours = lc.find_inception(sp500, T2, lc.Protocol.published(400))
    assert list(costs.index) == list(ours.windows["dt"])
    assert np.median(costs.to_numpy() / ours.windows["chi2_np"]) == pytest.approx(1, abs=1e-3)
    assert plain_scipy.start_and_trend(costs, T2) == (ours.tau, pytest.approx(ours.lam, rel=0.02))


def test_a_synthetic_error_is_negative_if_the_date_is_early():
    t2 = pd.Timestamp("1913-01-01")
    before_the_start = lc.Protocol.stated(shortest=1200, longest=1400, step=100)  # half days
    errors = synthetic.errors(range(2), {t2: before_the_start})
    assert len(errors) == len(errors.drop_duplicates(["noise", "seed", "cost"])) == 8
    assert set(errors["error"]) <= {-50, -100, -150}
