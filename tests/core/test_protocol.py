from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import lppls_core as lc


def test_the_presets_have_the_documented_windows():
    stated, published = lc.Protocol.stated().lengths(), lc.Protocol.published(650).lengths()
    assert (len(stated), stated[0], stated[-1]) == (524, 30, 1599)
    assert (len(published), published[0], published[-1]) == (60, 30, 650)
    assert len(lc.Protocol.published(600, step=10).lengths()) == 58


def test_evenly_spaced_lengths_are_rounded_unless_truncation_is_asked_for():
    even = lc.Protocol(shortest=30, longest=40, count=4)  # 30, 33⅓, 36⅔ and 40
    assert list(even.lengths()) == [30, 33, 37, 40]
    assert list(even.replace(truncate=True).lengths()) == [30, 33, 36, 40]


@pytest.mark.parametrize("count", [15, 50, 60])
def test_truncation_agrees_with_whole_number_arithmetic(count):
    for longest in range(400, 700):
        exact = 30 + np.arange(count) * (longest - 30) // (count - 1)
        assert list(lc.Protocol.published(longest, count=count).lengths()) == list(exact)


def test_the_published_cost_subtracts_no_parameters(sp500):
    windows = lc.find_inception(sp500, "1987-07-15", lc.Protocol.published(100, count=4)).windows
    assert list(windows["chi2_np"]) == list(windows["rss"] / windows["dt"])


def test_a_protocol_is_an_immutable_value():
    assert {lc.Protocol(m=[0.1, 0.9])} == {lc.Protocol.stated()}
    with pytest.raises(FrozenInstanceError):
        lc.Protocol().longest = 5


def test_discarding_searches_wide_and_keeps_only_the_stated_ranges(sp500):
    result = lc.find_inception(sp500, "2007-06-01", lc.Protocol.stated(discard=True))
    windows = result.windows
    inside = windows["m"].between(0.1, 0.9) & windows["omega"].between(6, 13)
    assert list(windows["valid"]) == list(inside)
    assert windows["omega"].max() > 13
    assert result.lam == pytest.approx(
        np.polyfit(windows["dt"][inside], windows["chi2_np"][inside], 1)[0]
    )
    assert result.fit.valid
    assert any("Few fits are valid" in caution for caution in result.cautions)


@pytest.mark.parametrize(
    "change",
    [
        {"scale": "linear"},
        {"clock": "lunar"},
        {"slope": None},
        {"shortest": 8},
        {"longest": 20},
        {"longest": 10**12},
        {"step": 1.5},
        {"count": 1},
        {"truncate": "no"},
        {"m": (0.9, 0.1)},
        {"omega": 6},
        {"omega": (6, float("nan"))},
        {"tc": (-0.5, 0)},
        {"filter": {"damping": 1}},
    ],
)
def test_a_bad_choice_is_refused_by_name(change):
    with pytest.raises(ValueError, match=f"^{next(iter(change))} must"):
        lc.Protocol.stated(**change)


def test_a_misspelt_choice_is_never_ignored():
    with pytest.raises(TypeError, match="dampening"):
        lc.Filter(dampening=1)
    with pytest.raises(TypeError, match="longets"):
        lc.Protocol.stated(longets=1)


def test_discarding_adds_to_a_filter_given_with_it():
    protocol = lc.Protocol.stated(discard=True, filter=lc.Filter(damping=1))
    assert protocol.filter == lc.Filter(m=(0.1, 0.9), omega=(6, 13), damping=1)
