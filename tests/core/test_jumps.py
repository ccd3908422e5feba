"""Splits and bad prices are told from the market's own moves."""

import numpy as np
import pandas as pd
import pytest

from lppls_core.prices.jumps import describe_jumps, find_jumps


@pytest.fixture
def prices():
    """Every move is 1%."""
    steps = np.resize([0.01, -0.01], 100)
    return pd.Series(100 * np.exp(steps.cumsum()), pd.bdate_range("2021-01-04", periods=100))


@pytest.mark.parametrize(("factor", "split"), [(2, True), (0.5, True), (2 / 3, True), (1.7, False)])
def test_a_split_is_named_by_its_first_day(prices, factor, split):
    prices.iloc[50:] *= factor
    expected = [("2021-03-15", prices.iloc[49], prices.iloc[50], False)]
    assert find_jumps(prices) == (expected if split else [])
    assert ("split" in str(describe_jumps(prices))) == split


def test_one_bad_price_is_one_finding_and_no_split(prices):
    prices.iloc[50] *= 100
    assert [(when, undone) for when, _, _, undone in find_jumps(prices)] == [("2021-03-15", True)]
    assert "bad price" in describe_jumps(prices) and "split" not in describe_jumps(prices)


def test_a_price_may_double_over_a_long_closure(prices):
    prices.iloc[50:] *= 2
    years_apart = prices.index[:50].append(prices.index[50:] + pd.DateOffset(years=2))
    assert find_jumps(prices.set_axis(years_apart)) == []
