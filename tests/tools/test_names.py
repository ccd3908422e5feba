"""Shortened names fit their room, and stay distinct."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lppls_tools.display.names import first_few, short_names, width

PARTS = [
    "Index of house prices, ",
    "North",
    "South",
    " ",
    "\n",
    "上证指数",
    "e\u0301",
    "#2",
    "x" * 30,
]
NAMES = st.lists(st.lists(st.sampled_from(PARTS), max_size=6).map("".join), max_size=12)


@pytest.mark.slow
@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(NAMES, st.integers(16, 60))
def test_any_names_fit_and_stay_distinct(names, most):
    short = short_names(names, most)
    assert len(set(short)) == len(names)
    assert all(width(name) <= most and "\n" not in name for name in short)


def test_a_name_that_fits_is_kept_and_one_that_is_cut_keeps_what_tells_it_apart():
    long = "Index of the prices of all dwellings, {}, adjusted for the season, 2015 = 100"
    kept, north, south = short_names(["Quillville, ID", *map(long.format, ["North", "South"])], 30)
    assert (kept, "North" in north, "South" in south) == ("Quillville, ID", True, True)


def test_a_chinese_sign_takes_two_columns_and_an_accent_none():
    assert (width("上证 50"), width("e\u0301")) == (7, 1)


def test_a_list_counts_what_it_does_not_name():
    texts = [first_few("abcde"[:count], 2) for count in range(6)]
    assert texts == ["", "a", "a and b", "a, b and c", "a, b and 2 more", "a, b and 3 more"]
