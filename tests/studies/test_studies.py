import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

from lppls_core.replication import store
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


def test_the_saved_monte_carlo_tables_come_from_this_code():
    """A regression check on the first series of each: it shows that they are not stale."""
    for name, (measure, series) in montecarlo.STUDIES.items():
        saved = store.read_table(f"montecarlo/{name}")
        assert len(saved) == series >= 200
        first = {k: np.nan if v is None else v for k, v in measure(montecarlo.FIRST_SEED).items()}
        assert saved.iloc[0].to_dict() == pytest.approx(first, nan_ok=True)


def test_the_saved_tables_meet_the_levels_that_assess_claims():
    assert 0.85 <= trust.coverage()["coverage"].iloc[-1] <= 0.95
    assert trust.rejections("bubble_free", ["kind"])["rejected"].iloc[-1] <= 0.08


def test_signals_are_counted_by_date_and_by_episode():
    prices = pd.Series(100.0, range(100)).mask(lambda p: p.index == 50, 70)
    table = pd.DataFrame({"confidence_pos": 0.0}, prices.index)
    table.loc[[10, 44, 46, 95], "confidence_pos"] = 0.1  # the last has no known future
    base, signal = signals.count(prices, table, [0.1], horizon=10, fall=0.2).to_numpy()
    assert list(base[:2]) == [90, 10 / 90]
    assert list(signal) == [3, 2 / 3, 2, 1]
