import warnings
from pathlib import Path

import date_episodes
import numpy as np
import pandas as pd
import pytest

from lppls_core.replication import store
from lppls_tools.rules.recommended import TC_COVERAGE
from lppls_tools.studies import montecarlo, rivals, signals, simulate, trust

CONTESTS = ("contest", "unusual", "housing", "nominal", "rules")
SHARED = Path(__file__).parents[4] / "shared"


def misfit(target, *columns):
    design = np.column_stack(columns)
    return np.sum((target - design @ np.linalg.lstsq(design, target, rcond=None)[0]) ** 2)


@pytest.mark.parametrize("seed", range(4))
def test_the_estimators_agree_with_a_regression_at_every_break(seed):
    y = np.log(simulate.realistic(seed).prices[::16])
    x = y[:-1]
    d = np.diff(y)
    breaks = range(10, 90)
    after = {k: 1.0 * (np.arange(99) >= k) for k in breaks}
    model_1 = {k: misfit(d, after[k], after[k] * x) for k in breaks if y[k] < y[-1]}
    split = {k: misfit(d, x, after[k] * x) for k in breaks}
    assert rivals.harvey_leybourne_sollis(y, 0.1) == min(model_1, key=model_1.get)
    assert rivals.pang_du_chong(y, 0.1) == min(split, key=split.get)


def test_the_estimators_agree_with_pyexuber():
    """Version 0.1.0. It shows the break of Model 1 only where it picks that model."""
    theirs, ours = (store.read_table(f"montecarlo/{name}") for name in ("estimators", "contest"))
    assert list(theirs["pyexuber's PDC"]) == list(ours["Pang–Du–Chong"][: len(theirs)])
    model_1 = theirs[theirs["model"] == 1]
    assert len(model_1) >= 20
    for seed, start, error in model_1[["seed", "start", "pyexuber's HLS, any model"]].to_numpy():
        y = np.log(simulate.realistic(seed).prices[3::4])
        assert 3 + 4 * rivals.harvey_leybourne_sollis(y, 0.1) == start + error


def test_house_prices_have_their_autocorrelation_before_the_boom():
    for planted in (0, 0.6, 0.9):
        seeds = simulate.HOUSING.index(("monthly", planted, "plain")) + 18 * np.arange(20)
        lead_ins = [np.log(s.prices[: s.start]).diff() for s in map(simulate.housing, seeds)]
        assert np.mean([r.autocorr() for r in lead_ins]) == pytest.approx(planted, abs=0.06)


@pytest.mark.parametrize("leverage", [False, True])
def test_garch_returns_cluster_their_volatility(leverage):
    rng = np.random.default_rng(0)
    sizes = [pd.Series(simulate.garch(rng, leverage)).abs() for _ in range(10)]
    assert np.mean([size.autocorr() for size in sizes]) > 0.08


@pytest.mark.parametrize("name", CONTESTS)
@pytest.mark.slow
def test_the_saved_tables_come_from_this_code_and_hold_every_rule(name):
    """A regression check on some series of each: it shows that they are not stale."""
    measure, series = montecarlo.STUDIES[name]
    saved = store.read_table(f"montecarlo/{name}")
    saved = saved.drop(columns="stands_out", errors="ignore")  # kept for a released notebook
    assert len(saved) == series
    assert set(saved) >= set(trust.RULES)
    for k in (0, 7, 14):
        row = measure(montecarlo.FIRST_SEED + k)
        assert saved.iloc[k].to_dict() == pytest.approx(row, nan_ok=True)


@pytest.mark.slow
def test_the_saved_episodes_come_from_this_code():
    if not (SHARED / "bubbles").exists():
        pytest.skip("the prices of well-known bubbles cannot be redistributed")
    saved = (store.root() / "data/trust/episodes.csv").read_text(encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):  # of Bitcoin's jumps
        assert date_episodes.table(SHARED).to_csv(index=False, lineterminator="\n") == saved


def test_the_summary_quotes_the_measured_coverage_of_the_range_for_tc():
    ranges = store.read_table("montecarlo/contest").dropna()
    assert ranges["p_value"].max() <= 0.05
    held = ranges["critical"].between(ranges["soonest"], ranges["latest"])
    assert round(held.mean(), 2) == TC_COVERAGE


def test_errors_and_intervals_are_summarised_by_group():
    table = pd.DataFrame({"group": list("aaabbb"), "start": 10})
    table["early"] = [-1, -5, -9, -2, -2, -2]
    table["late"] = [1, 1, 1, 0, 0, 0]
    table["first late"] = [10, 11, 0, 0, 0, 0]
    table["last late"] = [12, 15, 10, 20, 20, 20]
    errors = trust.median_errors(table, "group", ["early", "late"])
    assert errors.to_dict("split")["data"] == [["1 ± 0", "0 ± 0"], ["5 ± 2", "2 ± 0"]]
    intervals = trust.intervals(table, "group", ["late"])["late"]
    assert intervals.to_numpy().tolist() == [["67 ± 27%", 4], ["100 ± 0%", 20]]


def test_a_median_s_standard_error_is_that_of_normal_theory():
    values = pd.Series(np.random.default_rng(0).standard_normal(40_000))
    assert trust.median_error(values) == pytest.approx(np.sqrt(np.pi / 2 / 40_000), rel=0.2)


def test_signals_are_counted_by_date_and_by_episode():
    prices = pd.Series(100.0, range(100)).mask(lambda p: p.index == 50, 70)
    table = pd.DataFrame({"confidence_pos": 0.0}, prices.index)
    table.loc[[10, 44, 46, 95], "confidence_pos"] = 0.1  # the last has no known future
    base, signal = signals.count(prices, table, [0.1], horizon=10, fall=0.2).to_numpy()
    assert list(base[:2]) == [90, 10 / 90]
    assert list(signal) == [3, 2 / 3, 2, 1]
