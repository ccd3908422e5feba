"""The words for prices whose growth climbs so smoothly that the test misses it.

In the made-up hyperinflation.csv, the monthly log return climbs in a straight line from 1% to 50%.
"""

import re
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.replication import store
from lppls_tools import cli
from lppls_tools.display import words
from lppls_tools.display.monitoring import screen_figure
from lppls_tools.evidence import bubble_test, noise, stretches
from lppls_tools.monitoring import describe_screen
from lppls_tools.rules.pace import plain_speed_up
from lppls_tools.studies import patterns

FILE = Path(__file__).with_name("hyperinflation.csv")
QUIET = {"jobs": 1, "progress": False}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(scope="module")
def prices():
    return lt.read_prices(FILE)


def monthly(returns, deviation=0.005):
    noisy = np.random.default_rng(0).normal(returns, deviation)
    return pd.Series(np.exp(noisy.cumsum()), pd.date_range("2000", periods=len(noisy), freq="MS"))


@pytest.mark.parametrize(("sign", "verb", "move"), [(1, "rose", "rise"), (-1, "fell", "fall")])
def test_a_plain_acceleration_is_named_though_the_test_misses_it(prices, sign, verb, move):
    result = lt.diagnose(prices**sign)
    assert result.evidence.p_value == 0.27  # as in every release
    assert result.pattern == "accelerating"
    for fact in ("no evidence", f"{verb} 3,000,000-fold", f"accelerating {move}"):
        assert fact in result.answer
    assert "not clearly faster" not in result.answer


@pytest.mark.parametrize("sign", [1, -1])
def test_the_answer_gives_the_early_and_the_late_pace(prices, sign):
    changes = 100 * (prices**sign).pct_change()
    paces = re.search(r"from (\S+)% to (\S+)%", lt.diagnose(prices**sign).answer).groups()
    expected = [changes.iloc[:15].median(), changes.iloc[-25:].median()]
    assert list(map(float, paces)) == pytest.approx(expected, rel=0.02)


def test_it_is_the_allowance_for_autocorrelation_that_hides_it(prices, monkeypatch):
    """The answer gives this reason."""
    for module in (noise, stretches):
        monkeypatch.setattr(module, "bounded_autocorrelation", lambda sums, *_: 0 * sums)
    monkeypatch.setattr(bubble_test, "least_autocorrelation", lambda _: -0.98)
    assert bubble_test.bubble_test(np.log(prices), 12).p_value < 0.01


def test_the_reader_is_told_that_the_two_tests_disagree(prices):
    result = lt.diagnose(prices)
    psy = words.p_text(result.evidence.psy_p_value)
    caution = result.cautions_by_name["tests disagree"]
    papers = lt.find_inception(prices, None, lt.Protocol(step=1))
    for text in (result.answer, caution, papers.answer, lt.find_bubbles(prices).answer):
        assert "Phillips" in text and psy in text
    assert ("Caution", caution) in lt.assess(result).lines()


@pytest.mark.parametrize(
    ("ours", "theirs", "told"), [(0.051, 0.01, True), (0.05, 0.001, False), (0.5, 0.011, False)]
)
def test_only_no_evidence_against_strong_evidence_is_a_disagreement(ours, theirs, told):
    assert words.disagree(ours, theirs) == told


def test_a_growth_rate_that_steps_up_once_is_faster_and_not_accelerating():
    result = lt.diagnose(monthly(np.repeat([0.01, 0.4], 30), 0.02))
    assert (result.evidence.p_value > 0.05, result.pattern) == (True, "faster")
    assert "not " not in result.answer and "accelerat" not in result.answer


@pytest.mark.parametrize("deviation", [0, 0.005])
def test_a_huge_rise_at_one_pace_is_still_steady(deviation):
    result = lt.diagnose(monthly(np.full(80, 0.3), deviation))
    assert result.pattern == "steady"
    assert "Phillips" not in result.answer and "-fold" in result.answer


def test_growth_that_falls_in_a_straight_line_has_slowed():
    assert lt.diagnose(monthly(np.linspace(0.5, 0.01, 80))).pattern == "slowed"


@pytest.mark.slow
def test_fresh_series_of_the_kind_are_never_called_steady():
    found = pd.DataFrame(patterns.measure(seed, patterns.climbing) for seed in range(12))
    assert (found["p_value"] > 0.05).sum() >= 4
    expected = np.where(found["shape"] == "one step", "faster", "accelerating")
    assert list(found["pattern"]) == list(expected)


@pytest.mark.parametrize(
    ("early", "late", "plain"),
    [
        ([0.1] * 10, [0.12] * 10, True),
        ([0.1] * 10, [0.105] * 10, False),  # hardly faster
        ([-0.2] * 10, [0.12] * 10, False),  # slower than the fall before it
        ([0.1] * 19 + [0.3], [0.12] * 10, True),  # in 95% of the pairs
        ([0.1] * 17 + [0.3] * 3, [0.12] * 10, False),  # in 85%
        ([0.1] * 10, [0.3] * 3, False),  # too few to tell
    ],
)
def test_a_speed_up_is_plain_if_nearly_all_late_returns_outpace_the_early_ones(early, late, plain):
    log_prices = np.cumsum([0, *early, *late, *late])
    assert bool(plain_speed_up(log_prices, 2 * len(late), None)) == plain


def test_a_season_does_not_hide_a_speed_up():
    season = 0.2 * np.sin(2 * np.pi * np.arange(96) / 12)
    log_prices = np.log(monthly(np.linspace(0.01, 0.2, 96) + season).to_numpy())
    assert plain_speed_up(log_prices, 70, 12) and not plain_speed_up(log_prices, 70, None)


def test_a_screen_does_not_pass_over_it(prices):
    table = lt.screen({"hyper": prices, "even": prices * 0 + np.arange(100, 160)}, **QUIET)
    assert table.loc["hyper", "pattern"] == "accelerating"
    assert {"speeds up", "tests disagree"} <= set(table.loc["hyper", "cautions"].split("; "))
    answer, _ = describe_screen(table)
    assert "hyper" in answer and "even" not in answer
    assert "3,000,000-fold" in describe_screen(table.assign(q_value=0.001))[0]
    notes = screen_figure(table).axes[0].child_axes[0].get_yticklabels()
    assert any("3,000,000-fold" in note.get_text() for note in notes)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_history_does_not_pass_over_it(prices, sign):
    history = lt.find_bubbles(prices**sign, falling=True)
    assert "sped up" in history.answer
    assert history.summary().count("3,000,000-fold") == 2


@pytest.mark.slow
@pytest.mark.parametrize("command", ["diagnose", "inception", "bubbles", "screen --jobs 1"])
def test_no_command_or_report_shows_a_huge_percentage(command, capsys, tmp_path):
    report = tmp_path / "report.html"
    assert cli.main([*command.split(), str(FILE), "--report", str(report)]) == 0
    for text in (capsys.readouterr().out, unescape(report.read_text(encoding="utf-8"))):
        assert "00,000-fold" in text
        assert not re.search(r"\d(,\d{3}|\d{3})%", text)


def test_a_fall_too_deep_for_floating_point_is_given_a_bound(prices):
    assert "fell over 100,000,000,000,000-fold" in lt.diagnose(prices**-5).answer
    assert lt.screen({"a": prices**-5}, **QUIET)["rise"].item() == -1
    assert "down over" in lt.find_bubbles(prices**-5, falling=True).answer


def test_a_recovery_far_from_its_high_says_how_far():
    result = lt.diagnose(monthly(np.repeat([0, -0.5, 0.1], [20, 20, 30])))
    assert result.pattern == "recovery"
    assert re.search(r"1,[01]00-fold below", result.answer)


def test_the_guide_quotes_the_saved_study_which_comes_from_this_code():
    saved = store.read_table("montecarlo/climbs")
    guide = (store.root() / "docs" / "guide.md").read_text(encoding="utf-8")
    for shape, rows in saved.groupby("shape"):
        named = [(rows["pattern"] == word).sum() for word in ("accelerating", "faster")]
        counts = [len(rows), (rows["p_value"] > 0.05).sum(), *named, len(rows) - sum(named)]
        assert f"| {shape.capitalize()} | {' | '.join(map(str, counts))} |" in guide
    for row in saved.head(4).to_dict("records"):
        close = {"p_value": pytest.approx(row["p_value"], 0.01)}
        assert patterns.measure(row["seed"], patterns.climbing) == row | close
