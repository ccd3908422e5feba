from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

from lppls_core.replication import store
from lppls_core.rules.recommended import TC_COVERAGE
from lppls_core.studies import montecarlo, rivals, signals, simulate, trust


def test_bsadf_agrees_with_plain_regressions():
    y = np.random.default_rng(0).standard_normal(100).cumsum()
    fits = [linregress(y[s:80], np.diff(y[s:81])) for s in range(80 - 19 + 1)]  # 19 steps or more
    assert rivals.bsadf(y)[80] == pytest.approx(max(fit.slope / fit.stderr for fit in fits))


def test_psy_stamps_an_explosive_episode_soon_after_it_begins():
    y = np.random.default_rng(0).standard_normal(200).cumsum() * 0.2
    y[150:] += 3 * (1.08 ** np.arange(50) - 1)
    assert 150 <= rivals.psy_start(y) <= 165
    assert rivals.psy_start(np.random.default_rng(0).standard_normal(200)) is None


def test_garch_markets_cluster_their_volatility_and_random_walks_do_not():
    sizes = [pd.Series(np.diff(np.log(simulate.bubble_free(seed)[0]))).abs() for seed in range(30)]
    walk, garch, leverage = np.reshape([size.autocorr() for size in sizes], (-1, 3)).mean(axis=0)
    assert abs(walk) < 0.03 < 0.08 < min(garch, leverage)


def test_the_saved_monte_carlo_tables_come_from_this_code(monkeypatch):
    """A regression check on the first series of each: it shows that they are not stale."""
    monkeypatch.setattr(rivals, "_critical_values", partial(rivals._critical_values, walks=40))
    for name, (measure, series) in montecarlo.STUDIES.items():
        saved = store.read_table(f"montecarlo/{name}")
        assert len(saved) == series >= (200 if name in ("rules", "planted", "bubble_free") else 96)
        if name in ("estimators", "resampled"):  # one needs pyexuber; the other runs as "planted"
            assert saved["start"][0] == simulate.realistic(montecarlo.FIRST_SEED).start
            continue
        first = {k: np.nan if v is None else v for k, v in measure(montecarlo.FIRST_SEED).items()}
        assert saved.iloc[0].to_dict() == pytest.approx(first, nan_ok=True)


def test_the_saved_tables_meet_the_levels_that_assess_claims():
    assert 0.85 <= trust.coverage()["coverage"].iloc[-1] <= 0.95
    assert trust.rejections("bubble_free", ["kind"])["rejected"].iloc[-1] <= 0.08


def test_the_saved_contest_meets_the_recommended_rule_s_targets():
    errors = trust.rule_errors("contest").assign(error=lambda rows: rows["error"].abs())
    pooled = errors.groupby("rule")["error"].median()
    assert pooled["likelihood"] <= pooled["χ²λ (the paper's)"] / 3
    families = errors.groupby(["bubble", "lead_in", "rule"])["error"].median().unstack()
    others = families[["χ²λ (the paper's)", "constant guess"]].min(axis=1)
    assert (families["likelihood"] <= others).sum() == len(simulate.FAMILIES)
    coverage = trust.coverage("contest", ["bubble", "lead_in"])["coverage"]
    assert 0.85 <= coverage.iloc[-1] <= 0.95
    assert coverage.min() >= 0.8


def test_the_figures_in_the_summary_and_the_docs_are_those_of_the_saved_tables():
    def share(flags):
        return f"{100 * flags.mean():.0f} ± {100 * trust.share_error(flags):.0f}%"

    read = {name: store.read_table(f"montecarlo/{name}") for name in montecarlo.STUDIES}
    ranges = read["contest"].dropna()
    held = ranges["critical"].between(ranges["soonest"], ranges["latest"])
    assert round(held.mean(), 2) == TC_COVERAGE
    errors = trust.error_table(["bubble"], ["contest", "estimators"])[[*simulate.BUBBLES, "all"]]
    quoted = [share(held), *(" | ".join(row) for row in errors.to_numpy())]
    quoted += [share(table["p_value"] <= 0.05) for table in read.values() if "p_value" in table]
    quoted += [share(table["stands_out"]) for table in (read["contest"], read["likelihood_free"])]
    for table in (read["contest"], read["resampled"]):
        width = table["last"] - table["first"]
        quoted.append(share(table["start"].between(table["first"], table["last"])))
        quoted.append(f"{width.median():.0f} ± {trust.median_error(width):.0f}")
    page = (store.root() / "docs" / "trust.md").read_text(encoding="utf-8")
    assert [figure for figure in quoted if figure not in page] == []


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
