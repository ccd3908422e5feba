"""A checkpoint keeps every row whose own prices are unchanged, and says what differs."""

import json
import re
import subprocess
import sys
import warnings

import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.monitoring import observation, timeline

SMALL = {
    "protocol": lt.Protocol(longest=100, step=10),
    "indicator": lt.Protocol.confidence(shortest=40, longest=100, step=20),
    "progress": False,
    "jobs": 1,
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.json"


@pytest.fixture
def resume(path, monkeypatch):
    """Run with the checkpoint. Gives the table, and the positions that had to be computed."""
    computed, row = [], observation.Observer.row
    monkeypatch.setattr(
        observation.Observer, "row", lambda *given: computed.append(given[-1]) or row(*given)
    )

    def run(prices, start=700, step=30, **options):
        computed.clear()
        table = lt.monitor(prices, start, step=step, **SMALL | {"checkpoint": path} | options)
        return table, list(computed)

    return run


@pytest.fixture
def prices(bubble):
    return bubble.reset_index(drop=True)


def same(left, right):
    pd.testing.assert_frame_equal(left, right, check_exact=True)


def test_an_interrupted_run_resumes_without_repeating_work(prices, resume, monkeypatch):
    expected, observe = resume(prices, 640, checkpoint=None)[0], timeline._observe

    def first_task_only(past, dates, observer):
        if dates[0] > 640:
            raise KeyboardInterrupt
        return observe(past, dates, observer)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(timeline, "_observe", first_task_only)
        resume(prices, 640)
    table, computed = resume(prices, 640)
    assert computed == [760, 790]
    same(table, expected)


def test_an_evening_run_computes_only_the_new_dates(prices, resume):
    with warnings.catch_warnings(action="error"):
        assert resume(prices[:740])[1] == [700, 730]
        assert resume(prices[:750])[1] == []
        table, computed = resume(prices)
        assert computed == [760, 790]
        assert resume(prices, end=735)[1] == resume(prices[:735])[1] == resume(prices)[1] == []
    same(table, resume(prices, checkpoint=None)[0])


@pytest.mark.filterwarnings("ignore:The series is too short")
def test_the_default_start_stays_put_as_a_young_series_grows(prices, resume):
    assert resume(prices[:38], None, 25, protocol=lt.Protocol(longest=100))[1] == [37]
    assert resume(prices[:90], None, 25, protocol=lt.Protocol(longest=100))[1] == [62, 87]
    table, computed = resume(prices[:140], None, 25, protocol=lt.Protocol(longest=100))
    assert (list(table.index), computed) == ([37, 62, 87, 112, 137], [112, 137])


def test_a_missing_or_unread_series_keeps_its_rows_for_its_return(prices, resume):
    both = {"a": prices, "b": 1 / prices}
    expected, _ = resume(both, 760)
    assert resume({"a": prices}, 760)[1] == []
    with pytest.warns(UserWarning, match="Left out a: offline"):
        assert resume(both | {"a": ValueError("offline")}, 760)[1] == []
    table, computed = resume(both, 760)
    assert computed == []
    same(table, expected)


@pytest.mark.parametrize(
    ("row", "again"), [(599, []), (600, [700]), (659, [700, 730]), (761, [790]), (791, [])]
)
def test_a_corrected_price_costs_only_the_dates_whose_windows_hold_it(prices, resume, row, again):
    resume({"a": prices})
    corrected = {"a": prices.mask(prices.index == row, prices * 1.01)}
    with warnings.catch_warnings(record=True, action="always") as said:
        table, computed = resume(corrected)
    assert computed == again
    assert len(said) == bool(again)
    assert all(re.match("a: .*changed", str(warning.message)) for warning in said)
    same(table, resume(corrected, checkpoint=None)[0])


def test_a_rescaled_history_is_named_and_computed_again_and_nothing_is_lost(prices, resume):
    first, _ = resume({"ABC": prices, "XYZ": 1 / prices}, 760)
    after_dividend = {"ABC": 0.99 * prices, "XYZ": 1 / prices}
    with pytest.warns(UserWarning, match=r"^ABC: \D*changed\D+2\D+760 to 790"):
        table, computed = resume(after_dividend, 760)
    assert computed == [760, 790]
    same(table, resume(after_dividend, 760, checkpoint=None)[0])
    table, computed = resume({"ABC": prices, "XYZ": 1 / prices}, 760)
    assert computed == []
    same(table, first)


@pytest.mark.filterwarnings("ignore:The series is too short")
def test_older_prices_matter_only_to_the_dates_that_lacked_them(prices, resume):
    resume(prices[640:])
    with pytest.warns(UserWarning, match="prices have changed"):
        assert resume(prices)[1] == [700, 730]


@pytest.mark.parametrize(
    ("change", "setting", "values"),
    [
        ({"step": 6}, "step", "30 .* 6 now"),
        ({"start": 795}, "start", "'790' .* '795' now"),
        ({"scales": True}, "scales", "False .* True now"),
        ({"protocol": lt.Protocol(longest=101, step=10)}, "protocol.longest", "100 .* 101 now"),
        ({"protocol": lt.Protocol.recommended()}, "protocol.step", "10 .* None now"),
        ({"filter": lt.Filter.confidence(damping=1)}, "indicator.filter.damping", "0.8 .* 1.0 now"),
        (
            {"indicator": SMALL["indicator"].replace(filter=None)},
            "indicator.filter",
            "Filter.* None now",
        ),
    ],
)
def test_other_settings_are_listed_and_the_file_is_left_alone(
    prices, resume, path, change, setting, values
):
    resume(prices, 790)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="different settings") as refusal:
        resume(prices, **{"start": 790} | change)
    assert re.search(f"\n  {setting}: {values}", str(refusal.value))
    assert "remove" not in str(refusal.value)
    assert path.read_bytes() == before


def test_a_setting_from_a_later_release_is_named(prices, resume, path):
    resume(prices, 790)
    stored = json.loads(path.read_text())
    stored["settings"]["protocol"]["novelty"] = 1
    path.write_text(json.dumps(stored))
    with pytest.raises(ValueError, match=r"does not know.*novelty"):
        resume(prices, 790)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,close\n", "not a checkpoint"),
        ("[]", "not a checkpoint"),
        ('{"format": "lppls-core monitor checkpoint", "version": 99}', "version 99"),
    ],
)
def test_a_foreign_file_is_refused_and_left_alone(prices, resume, path, content, message):
    path.write_text(content)
    with pytest.raises(ValueError, match=message):
        resume(prices)
    assert path.read_text() == content


def test_a_call_that_failed_at_once_does_not_bind_the_next_to_its_settings(prices, resume):
    with pytest.raises(ValueError, match="no row lies from start"):
        resume(prices, 7900)
    assert resume(prices, 790)[1] == [790]


@pytest.mark.filterwarnings("ignore:.*have no τ")
def test_a_date_with_two_prices_is_not_taken_for_a_change(prices, resume):
    clashing = pd.concat([prices, prices[[790]] + 1])
    assert resume(clashing, 760)[1] == [760, 790]
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*prices have changed")
        assert resume(clashing, 760)[1] == []


@pytest.mark.filterwarnings("ignore:.*prices have changed")
def test_rows_set_aside_outlive_a_run_that_stops_before_its_first_row(prices, resume, monkeypatch):
    first, _ = resume(prices)

    def stop(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(timeline, "_observe", stop)
        resume(2 * prices)
    with pytest.raises(ValueError, match="different settings"):
        resume(2 * prices, step=31)
    assert resume(2 * prices)[1] == [700, 730, 760, 790]
    table, computed = resume(prices)
    assert computed == resume(2 * prices)[1] == []
    same(table, first)


def test_a_second_run_is_refused_while_the_first_holds_the_file(prices, resume, path, monkeypatch):
    observe = timeline._observe
    refusals = []

    def overlapped(*task):
        for name in (path, path.parent / ".." / path.parent.name / path.name):
            with pytest.raises(ValueError, match="in use by another run") as refusal:
                lt.monitor({"b": prices}, 790, step=30, checkpoint=name, **SMALL)
            refusals.append(refusal)
        return observe(*task)

    with monkeypatch.context() as patch:
        patch.setattr(timeline, "_observe", overlapped)
        resume({"a": prices}, 790)
    assert len(refusals) == 2
    resume({"b": prices}, 790)
    assert resume({"a": prices, "b": prices}, 790)[1] == []


@pytest.mark.slow
def test_a_killed_run_leaves_no_lock_behind(prices, resume, path):
    holder = (
        "import sys; from lppls_tools.monitoring.checkpoint import reserved\n"
        "with reserved(sys.argv[1]): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holder, path], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(ValueError, match="in use by another run"):
            resume(prices, 790)
        other.kill()
    assert resume(prices, 790)[1] == [790]


DAMAGE = {
    "null": lambda row: None,
    "text": lambda row: "row",
    "empty": lambda row: {},
    "no seal": lambda row: {name: row[name] for name in row if name != "prices"},
    "no p-value": lambda row: {name: row[name] for name in row if name != "p_value"},
    "seal": lambda row: row | {"prices": 7},
    "count": lambda row: row | {"prices": ["101", row["prices"][1]]},
    "number": lambda row: row | {"lam": "1e-6x"},
    "date": lambda row: row | {"tau": "2012-13-45"},
    "direction": lambda row: row | {"direction": "rse"},
    "cautions": lambda row: row | {"cautions": None},
}


@pytest.mark.slow
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_row_is_named_and_computed_again(bubble, resume, path, damage):
    start = bubble.index[760]
    expected, _ = resume(bubble, start)
    stored = json.loads(path.read_text())
    t2 = str(bubble.index[790].date())
    rows = stored["rows"][""]
    rows[t2] = stored["replaced"][""][t2] = DAMAGE[damage](rows[t2])
    path.write_text(json.dumps(stored))

    with warnings.catch_warnings(action="error"):  # a run that does not need it leaves it there
        assert resume(bubble, start, end=start)[1] == []
    assert json.loads(path.read_text())["rows"][""] == rows
    with pytest.warns(UserWarning, match=f"damaged at t2 = {t2}.*again"):
        table, computed = resume(bubble, start)
    assert computed == [bubble.index[790]]
    same(table, expected)
    assert resume(bubble, start)[1] == []
