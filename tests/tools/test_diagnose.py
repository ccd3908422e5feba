"""What the tools add to the core's `find_inception` and `Protocol`."""

import dataclasses
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
import lppls_tools as lt
from lppls_tools import cli
from lppls_tools.rules import simple

SIMPLE_RULES = ["change_point", "lowest_price"]


def test_diagnose_is_the_recommended_protocol(sp500, capsys, monkeypatch):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    expected = lt.find_inception(sp500, "1987-07-15", lt.Protocol.recommended())
    assert lt.diagnose(sp500, "1987-07-15").to_dict() == expected.to_dict()
    printed = []
    for command in (["diagnose"], ["inception", "--protocol", "recommended"]):
        assert cli.main([*command, "sp500", "--t2", "1987-07-15", "--json"]) == 0
        printed.append(json.loads(capsys.readouterr().out))
    assert printed[0] == printed[1]
    assert printed[0]["tau"] == str(expected.tau.date())


@pytest.mark.parametrize("preset", ["stated", "published"])
def test_the_paper_s_rule_is_the_core_s(sp500, preset):
    ours = lt.find_inception(sp500, "2007-06-01", getattr(lt.Protocol, preset)())
    paper = lc.find_inception(sp500, "2007-06-01", getattr(lc.Protocol, preset)())
    assert ours.to_dict() == paper.to_dict()
    assert ours.summary() == paper.summary()


@pytest.mark.parametrize("rule", SIMPLE_RULES)
def test_a_simple_rule_finds_a_planted_start(bubble, rule):
    result = lt.find_inception(bubble, protocol=lt.Protocol(rule=rule))
    assert abs((result.tau - bubble.index[300]).days) <= 45
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()


@pytest.mark.parametrize("rule", SIMPLE_RULES)
def test_stability_equals_rescanning_with_a_shorter_longest_window(sp500, rule):
    result = lt.find_inception(sp500, "2007-06-01", lt.Protocol(rule=rule))
    for longest, tau in result.stability.iloc[::65].items():
        shorter = lt.Protocol(longest=longest, rule=rule)
        assert lt.find_inception(sp500, "2007-06-01", shorter).tau == tau


@pytest.mark.parametrize("seed", range(3))
def test_the_change_point_is_the_one_that_ruptures_finds(seed):
    ruptures = pytest.importorskip("ruptures")

    y = np.random.default_rng(seed).normal(0, 0.01, 300).cumsum()
    signal = np.column_stack([y, np.linspace(0, 1, 300), np.ones(300)])
    found = ruptures.Binseg(model="linear", min_size=30, jump=1).fit(signal).predict(n_bkps=1)
    assert 300 - simple.change_point(np.arange(300.0), y[::-1], 30) == found[0]


def test_a_frame_gives_the_result_of_its_closes_and_is_not_modified(bubble):
    download = pd.DataFrame({("Close", "X"): bubble, ("Open", "X"): 1.0, ("Volume", "X"): 5})
    history = download.droplevel(1, axis=1).tz_localize("Asia/Shanghai")
    expected = lt.find_inception(bubble).windows
    for frame in (download, history):
        before = frame.copy(deep=True)
        pd.testing.assert_frame_equal(lt.find_inception(frame).windows, expected)
        assert lt.fit_window(frame).rss == lt.fit_window(bubble).rss
        assert frame.equals(before)


def test_the_indicator_has_its_documented_windows():
    assert list(lt.Protocol.confidence().lengths()) == list(range(125, 751, 5))


def test_an_unknown_rule_is_refused_by_name():
    with pytest.raises(ValueError, match="rule must be one of"):
        lt.Protocol(rule="best")


@pytest.mark.parametrize("longest", [500, lt.Protocol.longest])
def test_a_limit_set_through_dataclasses_replace_is_kept(sp500, longest):
    recommended = pickle.loads(pickle.dumps(lt.Protocol.recommended()))
    changed = dataclasses.replace(recommended, longest=longest)
    assert changed == lt.Protocol.recommended(longest=longest)
    assert changed.automatic == ("shortest", "step")
    assert lt.find_inception(sp500, None, changed).protocol.longest == longest


@pytest.mark.parametrize(("step", "zone"), [("h", "America/New_York"), ("D", None), ("MS", None)])
def test_the_json_holds_tau_at_any_sampling(bubble, step, zone):
    dates = pd.date_range("1950-01-01", periods=len(bubble), freq=step, tz=zone)
    result = lt.find_inception(bubble.set_axis(dates), protocol=lt.Protocol(step=30))
    assert pd.Timestamp(json.loads(json.dumps(result.to_dict()))["tau"]) == result.tau
