"""Sizes, limits and summaries as a reader sees them."""

import numpy as np
import pytest

import lppls_core as lc
from lppls_core import validation
from lppls_core.display import words


@pytest.mark.parametrize(
    ("rise", "text"),
    [
        (0.034, "rose 3.4%"),
        (-0.45, "fell 45%"),
        (9.5, "rose 950%"),
        (10, "rose 11-fold"),
        (2_964_120.69, "rose 3,000,000-fold"),
        (3.84e25, "rose 3.8e+25-fold"),
        (-0.99, "fell 99%"),
        (1 / 1234 - 1, "fell 1,200-fold"),
        (-1, "fell over 100,000,000,000,000-fold"),
    ],
)
def test_a_change_is_a_percentage_until_it_is_huge(rise, text):
    assert words.moved(rise) == text


@pytest.mark.parametrize("longest", [10_000_001, 10**400])
def test_a_window_limit_is_stated_in_plain_numbers(longest):
    with pytest.raises(ValueError, match="at most 10,000,000"):
        lc.Protocol(longest=longest)


def test_a_refusal_names_the_limit_that_was_passed():
    assert [validation.number("x", value, 0.5, 2000) for value in (0.5, 2000)] == [0.5, 2000]
    with pytest.raises(ValueError, match=r"at least 0\.5, not 0\.4"):
        validation.number("x", 0.4, 0.5, 2000)
    with pytest.raises(ValueError, match="at most 2,000, not 2001"):
        validation.number("x", 2001, 0.5, 2000)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, "1", None])
def test_a_number_must_be_finite(value):
    with pytest.raises(ValueError, match="finite"):
        validation.number("x", value)


@pytest.mark.parametrize("value", [True, 1.0, "1", 0])
def test_a_whole_number_is_no_flag_fraction_or_text(value):
    assert validation.whole_number("x", np.int64(1), 1) == 1
    with pytest.raises(ValueError, match="whole number"):
        validation.whole_number("x", value, 1)


def test_a_summary_opens_with_the_answer_and_gives_each_caution_once():
    lines = [("Start", "1987"), ("", "<Yes>"), ("Caution", "Mind.")]
    assert words.as_text(lines, ["Mind."]).split() == ["<Yes>", "Start", "1987", "Caution", "Mind."]
    page = words.as_html(lines, ["Mind."])
    assert page.index("&lt;Yes&gt;") < page.index("1987") < page.index("Mind.")
    assert page.count("Mind.") == 1
