"""The saved studies of the test for a bubble: not stale, on target, and quoted as they are."""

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


def line(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def power_lines():
    families, others = saved("power"), saved("power_elsewhere")
    groups = [("All 16 families", families), *families.groupby("bubble")]
    groups += [(f"{name} lead-in", rows) for name, rows in families.groupby("lead_in")]
    for name, rows in [*groups, *others.groupby("kind")]:
        found = rows[TESTS] <= 0.05
        shares = (
            f"{100 * flags.mean():.0f} ± {100 * flags.sem():.0f}%" for _, flags in found.items()
        )
        yield line(name[0].upper() + name[1:], f"{len(rows):,}", *shares)


def false_alarm_lines():
    for kind, rows in saved("false_alarms").groupby("kind", sort=True):
        each = (rows["test"] / rows["series"]).set_axis(rows["sampling"])
        cells = [f"{each[name]:.1%}" if name in each else "" for name in detection.SAMPLINGS]
        pooled = rows[["test", "psy", "trivial"]].sum() / rows["series"].sum()
        yield line(kind[0].upper() + kind[1:], *cells, *(f"{share:.1%}" for share in pooled))


def tail_lines():
    markets = saved("false_alarms").query("kind != 'noisy momentum'")
    for table, size in ((markets, "series"), (saved("tail"), "draws")):
        yield line(f"{table[size].sum():,}", *(f"{n:,}" for n in table.filter(like="below").sum()))


def episode_lines():
    for e in saved("episodes").itertuples():
        figures = f"{e.p_value:.2g}", f"{e.psy_statistic:.2f}", f"{e.psy_p_value:.2g}"
        yield line(e.t2.date(), *figures)


def test_the_page_quotes_the_saved_tables():
    page = (store.root() / "docs" / "evidence.md").read_text(encoding="utf-8")
    lines = [*power_lines(), *false_alarm_lines(), *tail_lines(), *episode_lines()]
    assert [text for text in lines if text not in page] == []


@pytest.mark.parametrize(
    ("name", "row"), [("power", 1), ("power_elsewhere", 3), ("power_elsewhere", 9)]
)
def test_the_saved_tables_come_from_this_code(name, row):
    """A regression check."""
    measure, series = montecarlo.STUDIES[f"test_{name}"]
    assert len(saved(name)) == series
    assert saved(name).iloc[row].to_dict() == pytest.approx(measure(montecarlo.FIRST_SEED + row))


def test_the_saved_false_alarms_come_from_this_code():
    row = saved("false_alarms").query("kind == 'momentum 0.6' and sampling == 'yearly'").iloc[0]
    assert row.to_dict() == detection.false_alarms(int(row["seed"]))


@pytest.mark.filterwarnings("ignore:.*jumps")
@pytest.mark.skipif(
    not SHARED.exists(), reason="the prices of known bubbles cannot be redistributed"
)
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
