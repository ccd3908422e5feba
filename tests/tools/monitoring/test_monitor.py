import os
import signal
import time
import warnings
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools import workers
from lppls_tools.display.monitoring import BAND, monitor_figure
from lppls_tools.monitoring import indicator, timeline

SMALL = {
    "protocol": lt.Protocol(longest=200, step=10),
    "indicator": lt.Protocol.confidence(longest=200, step=25),
    "progress": False,
}


def small(prices, start="2012-11-01", **options):
    return lt.monitor(prices, start, **{**SMALL, "jobs": 1, **options})


def same(left, right):
    pd.testing.assert_frame_equal(left, right, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "protocol",
    [lt.Protocol.stated(), lt.Protocol.published(900), lt.Protocol.recommended(clock="calendar")],
)
def test_rows_equal_find_inception(sp500, protocol):
    table = lt.monitor(sp500, "2007-05-01", "2007-06-01", 5, protocol=protocol, jobs=1)
    assert list(table.index) == list(sp500["2007-05-01":"2007-06-01"].index[::5])
    assert (table["confidence_windows"] == 126).all()
    for t2, row in table.iterrows():
        result = lt.find_inception(sp500, t2, protocol)
        assert (row["tau"], row["lam"]) == (result.tau, result.lam)
        assert (row["tau_earliest"], row["tau_latest"]) == result.interval
        assert (row["rise"], row["p_value"]) == (result.rise, result.evidence.p_value)
        for name in ("tc", "lead", "m", "omega", "A", "B", "C1", "C2", "rss", "n"):
            assert row[name] == getattr(result.fit, name)


def test_later_prices_change_nothing(bubble):
    same(small(bubble).iloc[:4], small(bubble[:"2012-11-23"]))


def test_arrays_and_zoned_hours_work(bubble):
    hours = pd.date_range("2020-10-01", periods=800, freq="h", tz="America/New_York")
    by_position, by_hour = small(bubble.to_numpy(), 780), small(bubble.set_axis(hours), hours[780])
    assert list(by_hour["tau"]) == list(hours[by_position["tau"]])


def test_large_unsigned_labels_and_missing_prices_are_kept_apart(bubble):
    labels = (1_600_000_000_000 + np.arange(800) * 100).astype("uint64")
    prices = bubble.set_axis(labels).mask(labels == labels[700])
    for t2, row in small(prices, int(labels[797]), step=1).iterrows():
        result = lt.find_inception(prices, t2, SMALL["protocol"])
        assert (row["lam"], row["tc"]) == (result.lam, result.fit.tc)
        assert "missing" in row["cautions"]


def test_dates_with_too_little_history_are_missing_with_a_reason(bubble):
    with pytest.warns(UserWarning, match="ceiling"), pytest.warns(match="1 of 4 dates.*no τ"):
        table = small(bubble.iloc[:160], bubble.index[0], step=50)
    assert list(table["tau"].isna()) == [True, False, False, False]
    assert list(table["confidence_pos"].isna()) == [True, True, True, False]
    assert "too short" in table["cautions"].iloc[0]


@pytest.fixture(scope="module")
def mature():
    """A simulated bubble 5 rows from its end. Every window of the indicator should pass."""
    curve = lt.lppls(np.arange(-750, 1), 5, 0.5, 8, 6, -0.05, 0.002, 0.0)
    return pd.Series(np.exp(curve + np.random.default_rng(0).normal(0, 0.002, 751)))


def shares(prices, **thresholds):
    row = lt.monitor(prices, 750, filter=lt.Filter.confidence(**thresholds), jobs=1).iloc[0]
    return row["confidence_pos"], row["confidence_neg"]


def test_the_indicator_tells_positive_from_negative_bubbles_and_from_none(mature):
    assert shares(mature) == (1, 0)
    assert shares(1 / mature) == (0, 1)
    assert max(shares(np.exp(np.random.default_rng(0).normal(0, 0.01, 751)))) < 0.05


# The planted values: damping 1.56; 4.1 to 6.4 oscillations; (tc − t2)/dt 0.007 to 0.04; price
# errors of 0.0016 on average and over 0.004 at most. Each pair brackets one of them.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("loose", "tight"),
    [
        ({"m": (0.4, 0.6)}, {"m": (0.6, 1.2)}),
        ({"m": (0.4, 0.6)}, {"m": (0.01, 0.4)}),
        ({"omega": (7.5, 8.5)}, {"omega": (8.5, 25)}),
        ({"omega": (7.5, 8.5)}, {"omega": (2, 7.5)}),
        ({"tc": (0.005, 0.045)}, {"tc": (0.045, 0.1)}),
        ({"tc": (0.005, 0.045)}, {"tc": (-0.05, 0.005)}),
        ({"damping": 1.45}, {"damping": 1.7}),
        ({"oscillations": 3.9}, {"oscillations": 6.6}),
        ({"relative_error": 0.002}, {"relative_error": 0.0012}),
        ({"relative_error": 0.003}, {"relative_error": 0.003, "error_measure": "max"}),
    ],
)
def test_each_threshold_takes_effect(mature, loose, tight):
    assert (shares(mature, **loose)[0], shares(mature, **tight)[0]) == (1, 0)


def test_windows_beyond_the_data_count_as_not_passing(mature):
    row = indicator.confidence(mature.iloc[-436:], 750, lt.Protocol.confidence())
    assert (row["confidence_windows"], row["confidence_pos"]) == (63, 0.5)


@pytest.mark.slow
def test_one_bad_series_is_reported_and_does_not_stop_the_rest(bubble):
    series = {"a": bubble, "negative": -bubble, "flat": bubble * 0 + 1, "b": 1 / bubble}
    for many in (series, pd.DataFrame(series), [s.rename(name) for name, s in series.items()]):
        with pytest.warns(UserWarning, match="negative: .*positive.*flat: .*constant"):
            table = small(many, "2013-01-10")
        assert list(table.attrs["failures"]) == ["negative", "flat"]
        same(table.loc["b"], small(1 / bubble, "2013-01-10"))
    with pytest.raises(ValueError, match="must be positive"):
        small(-bubble)


def test_an_unread_series_and_an_unforeseen_error_are_reported_too(bubble, monkeypatch):
    observe = timeline._observe
    monkeypatch.setattr(
        timeline, "_observe", lambda past, *rest: 1 / 0 if past.max() < 1 else observe(past, *rest)
    )
    many = {"unread": ValueError("no such file"), "odd": 1 / bubble, "a": bubble}
    with pytest.warns(UserWarning, match="unread: no such file; odd: ZeroDivisionError"):
        table = small(many, "2013-01-10")
    assert list(table.index.unique("series")) == ["a"]
    assert list(table["direction"].unique()) == ["rise"]


def test_a_series_that_the_protocol_cannot_suit_stops_no_other(bubble):
    minutes = bubble.set_axis(pd.date_range(end=bubble.index[-1], periods=800, freq="min"))
    by_days = lt.Protocol.recommended(clock="calendar")
    with pytest.warns(UserWarning, match="Left out minutes"):
        table = small({"minutes": minutes, "days": bubble}, bubble.index[-1], protocol=by_days)
    assert list(table.index.unique("series")) == ["days"]


def test_the_plot_shows_the_interval_the_direction_and_the_scales(bubble):
    table = small(1 / bubble, "2013-01-10", scales=True)
    figure = monitor_figure({"a": 1 / bubble}, {"a": table})
    assert [ax.get_ylabel() for ax in figure.axes][1:5] == ["confidence", "short", "medium", "long"]
    legend = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"a fall, p ≤ 0.05", "τ by the paper's rule", BAND} <= legend
    assert figure.axes[0].get_yscale() == "log"
    assert list(figure.axes[0].lines[0].get_ydata()) == list(1 / bubble["2013-01-10":"2013-01-24"])
    # A table that was stored with fewer columns can still be drawn.
    figure = monitor_figure({"a": bubble}, {"a": table[["tau", *indicator.SHARES]]})
    assert list(figure.axes[-1].lines[-1].get_ydata()) == list(table["tau"])


def test_a_yfinance_frame_of_several_tickers_is_many_series(bubble):
    frame = pd.DataFrame({(f, t): bubble for f in ("Close", "Open") for t in ("X", "Y")})
    assert list(small(frame, "2013-01-20").index.unique("series")) == ["X", "Y"]


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_spawned_processes_give_the_serial_result(bubble, backend, monkeypatch):
    import multiprocessing

    spawn = multiprocessing.get_context("spawn")
    with joblib.parallel_config(backend, **({"context": spawn} if backend != "loky" else {})):
        same(small(bubble, jobs=2), small(bubble))


def test_a_bad_price_costs_only_the_dates_whose_scans_hold_it(bubble):
    spoilt = pd.concat([bubble.mask(bubble.index == bubble.index[560], -1), bubble.iloc[[3]] + 1])
    with pytest.warns(UserWarning, match="5 of 13 dates.*no τ.*positive"):
        table = small(spoilt)
    assert table["tau"].iloc[:5].isna().all()
    assert table.iloc[5:].to_dict() == small(bubble).iloc[5:].to_dict()


def test_a_short_or_coarse_series_is_warned_of_its_ceiling(bubble):
    monthly = lt.read_prices(Path(__file__).parents[1] / "monthly_long.csv")[-200:]
    with pytest.warns(match="cannot pass 0.12"), pytest.warns(match="shortest spans 10.4 years"):
        lt.monitor(monthly, monthly.index[-1], jobs=1)
    with warnings.catch_warnings(action="error"):
        small(bubble, "2013-01-20")


@pytest.mark.slow
def test_the_work_of_a_killed_worker_is_retried_once(tmp_path):
    def task(number, deaths):
        if len(list(tmp_path.glob(f"{number}-*"))) < deaths:
            (tmp_path / f"{number}-{os.getpid()}").touch()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return number

    done = list(workers.run([partial(task, k, int(k == 3)) for k in range(6)], 2, None))
    assert sorted(done) == [(k, k) for k in range(6)]
    with pytest.raises(ChildProcessError, match="killed, and again"):
        list(workers.run([partial(task, 7, 9)], 2, None))
    assert len(list(tmp_path.glob("7-*"))) == 2


def test_a_run_that_loses_its_workers_says_how_to_resume(bubble, tmp_path, monkeypatch):
    def one_task_only(tasks, **_):
        yield 0, next(tasks)()
        raise ChildProcessError("Killed.")

    with monkeypatch.context() as patch:
        patch.setattr(workers, "run", one_task_only)
        with pytest.raises(ChildProcessError, match="--checkpoint"):
            small(bubble)
        with pytest.raises(ChildProcessError, match=r"run\.json.*resumes"):
            small(bubble, checkpoint=tmp_path / "run.json")
    assert "2012-11-01" in (tmp_path / "run.json").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_tasks_are_drawn_only_as_workers_come_free(jobs):
    drawn = []
    tasks = (drawn.append(k) or partial(time.sleep, 0.01) for k in range(60))
    ahead = [len(drawn) - k for k, _ in enumerate(workers.run(tasks, jobs, None, total=60))]
    assert (len(ahead), max(ahead) < 30) == (60, True)


@pytest.mark.slow
def test_a_frame_s_column_of_returns_is_left_out_with_a_warning(bubble):
    frame = pd.DataFrame({"a": bubble, "b": 1 / bubble, "c": bubble.pct_change()})
    with pytest.warns(UserWarning, match="Left out c: returns"):
        table = small(frame, "2013-01-10")
    assert list(table.index.unique("series")) == ["a", "b"]
