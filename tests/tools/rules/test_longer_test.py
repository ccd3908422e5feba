"""The second p-value, for a move that fills the scan."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.evidence.bubble_test import bubble_test
from lppls_tools.rules import longer_test

SHORT = lt.Protocol.recommended(longest=300, step=10)


@pytest.fixture
def prices():
    """A flat random walk, and then a steady rise through the last 301 rows."""
    drift = np.repeat([0, 0.003], [1200, 301])
    return pd.Series(np.exp(np.cumsum(drift + np.random.default_rng(0).normal(0, 0.01, 1501))))


@pytest.mark.parametrize(("sign", "move"), [(1, "rise"), (-1, "fall")])
def test_a_move_that_fills_the_scan_is_tested_against_four_scans_of_prices(prices, sign, move):
    result = lt.find_inception(prices**sign, None, SHORT)
    expected = bubble_test(sign * np.log(prices.to_numpy()[-4 * 301 :])).p_value
    assert result.evidence.p_value > 0.05 > 0.01 > expected
    assert (result.longer.p_value, result.longer.since) == (pytest.approx(expected), 297)
    assert "no evidence" in result.answer[:30]
    assert re.search(f"{move} fills.*since 297", result.answer)
    assert "since 297" in dict(result.lines())["Longer test"]
    values = json.loads(json.dumps(result.to_dict()))
    assert (values["fills_scan"], values["longer_since"]) == (True, 297)
    assert (values["p_value"], values["longer_p_value"]) == (
        result.evidence.p_value,
        result.longer.p_value,
    )


def test_later_prices_change_nothing(prices):
    crashed = pd.concat([prices, prices[:200] / 5], ignore_index=True)
    assert (
        lt.find_inception(crashed, 1500, SHORT).longer
        == lt.find_inception(prices, None, SHORT).longer
    )


def test_without_earlier_prices_there_is_only_the_remark(prices):
    result = lt.find_inception(prices[-310:], None, SHORT)
    assert (result.fills_scan, result.longer) == (True, None)
    assert "too few earlier prices" in result.answer
    assert result.to_dict()["longer_p_value"] is None


@pytest.mark.parametrize("bad", [0, -1, np.inf])
def test_the_earlier_prices_reach_back_to_the_last_bad_one(prices, bad):
    prices[500] = bad
    assert lt.find_inception(prices, None, SHORT).longer.since == 501


def test_a_move_the_other_way_is_no_evidence(prices):
    assert longer_test.longer_test(prices, 301, -1).p_value == 1


@pytest.mark.parametrize(
    ("corners", "fills"),
    [
        ([0, 0.5, 1, 1.5, 2], True),
        ([0, 0, 0.1, 1, 2], False),  # the rise is recent
        ([0, 1, 1.9, 1.95, 2], False),  # it is over
        ([0, 0.5, 1, 3, 1.8], False),  # it has turned
        ([0, 0.02, 0.04, 0.06, 0.08], False),  # it is small
    ],
)
def test_only_a_large_and_lasting_rise_fills_the_scan(corners, fills):
    trend = np.interp(np.arange(401), np.arange(5) * 100, corners)
    assert longer_test.fills_scan(trend + np.resize([0, 0.01], 401)) == fills


def test_screen_and_monitor_do_not_pay_for_it(prices, monkeypatch):
    monkeypatch.delattr(longer_test, "longer_test")
    settings = {"protocol": SHORT, "jobs": 1, "progress": False}
    assert lt.screen({"long rise": prices}, **settings)["p_value"].item() > 0.05
    assert lt.monitor(prices, 1500, **settings)["p_value"].item() > 0.05
