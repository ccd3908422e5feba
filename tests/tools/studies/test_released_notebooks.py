"""The cells of released copies of notebooks 08 and 10 that read the Monte Carlo tables."""

import pytest

from lppls_core.replication import store
from lppls_core.studies import simulate, trust
from lppls_tools.studies import trust as todays


def test_ff9b61f_reads_its_interval_its_test_and_its_seven_rules():
    assert trust.coverage().loc[("all", "all"), "coverage"] == pytest.approx(0.93, abs=0.005)
    assert trust.rejections("bubble_free", by=["kind"])["series"]["all"] == 300
    assert trust.rejections("planted", by=["noise", "lead_in"])["series"].max() == 240
    assert trust.error_table(by=["maturity"]).shape == (7, 4)
    assert " / " in trust.error_table(by=["noise", "lead_in"]).iloc[0, 0]
    errors = trust.rule_errors().groupby("rule")["error"]
    assert 0 < errors.count()["Phillips–Shi–Yu"] < errors.size()["Phillips–Shi–Yu"]


@pytest.mark.parametrize(
    ("study", "column", "series"),
    [
        ("likelihood_free", "stands_out", 150),
        ("contest", "stands_out", 2400),
        ("likelihood_free", "p_value", 150),
        ("likelihood_planted", "p_value", 128),
        ("bubble_free", "p_value", 300),
        ("resampled", "p_value", 96),
    ],
)
def test_78c4db8_finds_the_columns_of_its_safeguards(study, column, series):
    assert store.read_table(f"montecarlo/{study}")[column].count() == series


@pytest.mark.slow
def test_78c4db8_reads_its_tables_of_errors_and_coverage():
    assert trust.coverage("resampled", by=["bubble"])["series"]["all"] == 96
    table = trust.error_table(by=["bubble"], names=["contest", "estimators"])
    assert {"χ²λ (the paper's)", "pyexuber's PDC"} <= set(table.index)
    assert "stands_out" not in table.index
    assert simulate.Realistic is simulate.Planted


@pytest.mark.slow
def test_23dd6dd_gets_the_figures_that_today_s_helpers_give():
    contest = todays.read("contest")
    errors = trust.error_table(by=["bubble"], names=["contest"]).rename(todays.RULES)
    expected = todays.median_errors(contest, "bubble")
    assert errors.loc[expected.index, expected.columns].equals(
        expected.astype(errors.dtypes.iloc[0])
    )
    held = trust.held(store.read_table("montecarlo/contest"), "constant guess")["held"]
    assert list(held) == list(todays.holds(contest, todays.GUESS))
