"""The tables on the confidence indicator, against their recipes."""

from pathlib import Path

import compare_indicator
import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.replication import panels, store
from lppls_tools.studies import signals

CURVES = Path(__file__).parents[4] / "shared" / "indicator"
DAYS = pd.date_range("2020-01-01", periods=6)


def test_two_curves_are_compared_on_their_common_days():
    ours = pd.Series([0.9, 0, 0.2, 0.1, 0, np.nan], DAYS)
    theirs = pd.Series([0, 0.1, 0.3, 0.2, 0.5], DAYS[1:])
    assert signals.agreement(ours, theirs) == {
        "days": 4,
        "correlation": pytest.approx(np.corrcoef([0, 0.2, 0.1, 0], [0, 0.1, 0.3, 0.2])[0, 1]),
        "their_signals": 3,
        "our_signals": 2,
        "shared": 2,
        "by_chance": 1.5,
        "their_peak": DAYS[3],
        "our_peak": DAYS[2],
    }


def test_a_silent_curve_has_no_correlation_and_disjoint_curves_are_refused():
    found = signals.agreement(pd.Series(0.0, DAYS), pd.Series(range(6), DAYS))
    assert np.isnan(found["correlation"])
    assert (found["shared"], found["our_peak"]) == (0, pd.NaT)
    with pytest.raises(ValueError, match="no day in common"):
        signals.agreement(pd.Series(1.0, DAYS[:3]), pd.Series(1.0, DAYS[3:]))


@pytest.mark.slow
def test_the_recipe_gives_the_committed_agreement_for_shanghai(shared_prices):
    if not CURVES.is_dir():
        pytest.skip("../shared/indicator is absent: it cannot be redistributed")
    curves = compare_indicator.read_curves(CURVES / "sornette2015_fig8.csv")
    settings = {"default": compare_indicator.DEFAULT}
    new = compare_indicator.compare("SSEC", panels.load("ssec"), curves, settings)
    old = store.read_table("monitor/agreement").merge(new[["market", "sign", "settings"]])
    assert list(new["correlation"]) == pytest.approx(list(old["correlation"]), abs=0.01)
    assert list(new["shared"]) == pytest.approx(list(old["shared"]), abs=1)


def test_the_committed_counts_follow_from_the_committed_indicator(sp500):
    table = store.read_table("monitor/sp500").set_index("t2")
    counts = signals.count(sp500, table, [0.02, 0.05, 0.1], horizon=126, fall=0.15)
    committed = store.read_table("monitor/signals").query("series == 'sp500'")
    np.testing.assert_allclose(counts.astype(float), committed[list(counts)], rtol=1e-6)


@pytest.mark.parametrize("t2", ["1996-11-12", "2014-10-01"])
def test_the_committed_rows_of_the_monitor_come_from_this_code(sp500, t2):
    """A regression check, since the tests run notebook 09 on only a few dates."""
    committed = store.read_table("monitor/sp500").set_index("t2").loc[t2]
    row = lt.monitor(sp500, t2, t2, jobs=1, progress=False).iloc[0]
    dates = ["tau", "tau_earliest", "tau_latest"]
    numbers = ["lam", "confidence_pos", "p_value"]
    assert list(row[dates]) == list(committed[dates])
    assert list(row[numbers]) == pytest.approx(list(committed[numbers]), rel=1e-3)
