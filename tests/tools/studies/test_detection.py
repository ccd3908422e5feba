"""The saved studies of the test for a bubble: they are not stale, and they are on target."""

from pathlib import Path

import detect_episodes
import pandas as pd
import pytest
from scipy.stats import binom

from lppls_core.replication import store
from lppls_tools.studies import detection, montecarlo

SHARED = Path(__file__).parents[4] / "shared"
TESTS = ["p_value", "psy_p_value", "trivial_p"]


def saved(name):
    return store.read_table(f"montecarlo/test_{name}")


@pytest.mark.parametrize(
    ("name", "row"), [("power", 1), ("power_elsewhere", 3), ("power_elsewhere", 9)]
)
@pytest.mark.slow
def test_the_saved_tables_come_from_this_code(name, row):
    """A regression check."""
    measure, series = montecarlo.STUDIES[f"test_{name}"]
    assert len(saved(name)) == series
    assert saved(name).iloc[row].to_dict() == pytest.approx(measure(montecarlo.FIRST_SEED + row))


@pytest.mark.slow
def test_the_saved_false_alarms_come_from_this_code():
    row = saved("false_alarms").query("kind == 'momentum 0.6' and sampling == 'yearly'").iloc[0]
    assert row.to_dict() == detection.false_alarms(int(row["seed"]))


@pytest.mark.filterwarnings("ignore:.*jumps")
@pytest.mark.skipif(
    not SHARED.exists(), reason="the prices of known bubbles cannot be redistributed"
)
@pytest.mark.slow
def test_the_saved_episodes_come_from_this_code():
    now = detect_episodes.table(SHARED).drop(columns="t2")
    pd.testing.assert_frame_equal(now, saved("episodes").drop(columns="t2"))


def test_the_power_is_80_percent_and_in_no_family_below_that_of_phillips_shi_yu():
    table = saved("power")
    found = table[TESTS] <= 0.05
    families = found.groupby([table["bubble"], table["lead_in"]]).mean()
    assert found["p_value"].mean() >= 0.8
    assert len(families) == 16 and (families["p_value"] >= families["psy_p_value"]).all()


def test_false_alarms_are_at_most_5_percent_within_sampling_error():
    cells = saved("false_alarms").query("kind != 'noisy momentum'")
    for table in (cells, cells.groupby("kind").sum(numeric_only=True)):
        assert (table["test"] <= binom.isf(0.05 / len(table), table["series"], 0.05)).all()


def test_the_psy_statistic_is_that_of_pyexuber():
    """The column `pyexuber` is `radf(y).bsadf[-1]` of pyexuber 0.1.0."""
    table = saved("exuber")
    assert list(table["ours"]) == pytest.approx(list(table["pyexuber"]), abs=1e-6)
