"""The recommended protocol, as a user meets it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.replication import panels

HERE = Path(__file__).parent
SHARED = HERE.parents[2] / "shared"
RECOMMENDED = lt.Protocol.recommended()


def dated(prices, t2=None, **changes):
    return lt.find_inception(prices, t2, lt.Protocol.recommended(**changes))


def test_a_planted_start_and_its_critical_time_are_recovered(bubble, planted):
    result = dated(bubble.to_numpy())
    first, last = result.interval
    assert first <= min(300, result.tau) <= max(300, result.tau) <= last < first + 30
    assert result.posterior.sum() == pytest.approx(1)
    assert result.posterior.loc[first:last].sum() >= 0.9
    assert result.posterior.index.is_monotonic_increasing
    assert result.tc_range[0] <= 300 + planted["tc"] <= result.tc_range[1]
    assert "is evidence" in result.summary()[:30]
    assert json.loads(json.dumps(result.to_dict()))["interval"] == [first, last]


def test_the_unit_the_direction_and_later_prices_change_nothing(sp500):
    t2 = "1997-05-30"
    expected = dated(sp500[:t2], longest=400).posterior
    for prices in (sp500, sp500 * 1e-6, 1 / sp500):
        pd.testing.assert_series_equal(
            dated(prices, t2, longest=400).posterior, expected, rtol=1e-3
        )


@pytest.mark.parametrize(
    ("freq", "shortest", "span"),
    [
        ("h", 48, "100 days"),
        ("B", 30, "6.1 years"),
        ("W", 13, "9.9 years"),
        ("MS", 12, "20 years"),
        ("QS", 9, "30 years"),
        ("YS", 9, "60 years"),
    ],
)
def test_the_span_suits_the_sampling(freq, shortest, span):
    dates = pd.date_range("1800", periods=2500 if freq in "hBW" else 300, freq=freq, unit="us")
    walk = np.random.default_rng(0).normal(0, 0.02, len(dates)).cumsum()
    result = dated(pd.Series(np.exp(walk), dates))
    assert result.protocol.shortest == shortest
    assert f"reaching {span} back" in result.summary()
    assert "coarse" not in result.cautions_by_name


def test_what_the_user_sets_is_kept_and_the_rest_still_suits():
    years = pd.date_range("1900", periods=100, freq="YS")
    short = lt.Protocol.recommended(longest=25).suited(years)
    assert (short.shortest, short.longest, short.step, short.automatic) == (9, 25, 1, ())
    assert lt.Protocol.recommended(shortest=20, step=2).suited(years).lengths()[1] == 22
    by_days = lt.Protocol.recommended(clock="calendar").suited(years)
    assert by_days.longest / 365.25 == pytest.approx(60, abs=0.1)
    with pytest.raises(ValueError, match="longest"):
        lt.Protocol.recommended(longest="long")


def test_a_long_monthly_series_is_dated_within_half_a_year():
    result = dated(lt.read_prices(HERE / "monthly_long.csv"))
    assert abs(result.tau - pd.Timestamp("2016-01-01")).days < 183


def test_too_few_years_for_the_paper_s_windows_point_to_the_recommended_ones(sp500):
    yearly = sp500.resample("YE").last()[-30:]
    with pytest.raises(ValueError, match=r"too short.*--protocol recommended"):
        lt.find_inception(yearly)
    assert dated(yearly).tau in yearly.index


def test_two_rises_with_a_pause_between_them_are_named_as_two_modes():
    drift = np.repeat([-0.002, 0.003, -0.001, 0.003], [300, 300, 100, 200])
    result = dated(np.exp(np.cumsum(drift + np.random.default_rng(1).normal(0, 0.01, 900))))
    assert sorted(result.modes["tau"]) == pytest.approx([300, 700], abs=120)
    assert f"{result.modes['tau'][1]} ({result.modes['share'][1]:.0%})" in result.summary()


def test_a_bubble_does_not_reach_back_across_a_crash():
    drift = np.repeat([0, 0.005, -0.01, 0.003], [200, 300, 100, 250])
    result = dated(np.exp(np.cumsum(drift + np.random.default_rng(0).normal(0, 0.012, 850))))
    assert 560 < result.interval[0] <= result.tau < 700


def test_steady_growth_with_no_noise_is_dated_at_its_kink():
    assert dated(np.exp(0.001 * np.maximum(np.arange(500) - 200, 0))).tau == pytest.approx(
        200, abs=4
    )


def test_the_plot_has_the_posterior_under_the_price(bubble):
    upper, lower = dated(bubble).plot().axes
    assert (upper.get_ylabel(), lower.get_ylabel()) == ("price (log scale)", "probability")


def test_the_posterior_is_the_same_under_every_rule(bubble):
    rules = ("likelihood", "lagrange", "change_point", "lowest_price")
    first, *others = (lt.find_inception(bubble, None, lt.Protocol(step=50, rule=r)) for r in rules)
    for result in others:
        assert (result.interval, result.tc_range) == (first.interval, first.tc_range)
        pd.testing.assert_series_equal(result.posterior, first.posterior)


def test_a_fine_scan_s_interval_from_fewer_starts_is_about_the_same(sp500):
    papers, full = (
        lt.find_inception(sp500, "1987-07-15", lt.Protocol(rule=rule))
        for rule in ("lagrange", "likelihood")
    )
    assert (len(papers.posterior), len(full.posterior)) == (105, 524)
    for coarse, fine in zip(papers.interval, full.interval, strict=True):
        assert abs(coarse - fine).days <= 44  # two steps of 15 rows between those starts


def test_an_automatic_limit_is_unset_and_so_cannot_be_in_the_way(sp500):
    assert (RECOMMENDED.shortest, RECOMMENDED.longest, RECOMMENDED.step) == (None, None, None)
    protocol = lt.Protocol.recommended(shortest=2000)
    assert (protocol.longest, protocol.automatic) == (None, ("longest", "step"))
    assert protocol.suited(sp500.index).longest == 6000
    assert protocol.replace(shortest=None) == RECOMMENDED
    assert list(RECOMMENDED.lengths()) == list(range(30, 1601, 10))


def test_monitor_gives_what_single_scans_give_and_resumes(tmp_path):
    prices = lt.read_prices(HERE / "monthly_long.csv")
    settings = {"indicator": lt.Protocol.confidence(shortest=12, longest=22), "jobs": 1}
    settings |= {"protocol": RECOMMENDED, "checkpoint": tmp_path / "run.json", "progress": False}
    table = lt.monitor(prices, "2020-06-01", **settings)
    result = dated(prices, table.index[0])
    assert tuple(table[["tau", "tau_earliest", "tau_latest"]].iloc[0]) == (
        result.tau,
        *result.interval,
    )
    pd.testing.assert_frame_equal(lt.monitor(prices, "2020-06-01", **settings), table)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*the price jumps")
def test_well_known_bubbles_start_within_their_plausible_ranges_but_for_the_nasdaq():
    """The ranges are model-labelled and wide: they catch absurd answers."""
    if not (episodes := SHARED / "bubbles" / "episodes.csv").exists():
        pytest.skip("the prices of well-known bubbles cannot be redistributed")
    for row in pd.read_csv(episodes, parse_dates=["earliest", "latest"]).itertuples():
        result = dated(lt.read_prices(SHARED / row.prices), row.t2)
        assert max(row.earliest, result.interval[0]) < min(row.latest, result.interval[1])
        known_miss = pd.Timedelta(weeks=10 if "nasdaq" in row.prices else 0)  # see notebook 10
        assert row.earliest - known_miss <= result.tau <= row.latest


@pytest.mark.slow
def test_most_real_dates_survive_a_shorter_scan(shared_prices):
    moves = [
        abs(dated(prices, t2, longest=1200).tau - dated(prices, t2).tau).days
        for name, prices in panels.available().items()
        for t2, _ in panels.inputs(name)
    ]
    assert len(moves) == 12
    assert sum(days < 183 for days in moves) >= 9


def test_the_interval_holds_the_start_of_a_boom_in_smooth_prices():
    if not (path := SHARED / "faults" / "smooth_planted.csv").exists():
        pytest.skip("the shared inputs are absent")
    earliest, latest = dated(lt.read_prices(path)).interval
    assert earliest < pd.Timestamp("2012-03-01") < latest < earliest + pd.DateOffset(years=6)
