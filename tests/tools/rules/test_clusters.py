"""The starts that recur as the longest window varies."""

import numpy as np
import pytest

import lppls_tools as lt
from lppls_tools.rules import clusters


def test_separate_clusters_of_starts_are_separate_modes():
    lengths = np.array([99, 100, 101, 100, 102, 98, 500, 503, 498, 900])
    assert clusters.modes(lengths, tolerance=10, least=0.15) == [(100, 0.6), (500, 0.3)]


def test_a_cluster_of_starts_is_named_by_its_middle():
    assert clusters.modes(np.array([90, 100, 101]), tolerance=20, least=0) == [(100, 1)]


def test_a_persistent_date_has_its_share_of_the_scans_and_a_rare_one_is_left_out(sp500):
    result = lt.find_inception(sp500, "2007-06-01")
    date, share = result.persistent_dates.iloc[0]
    assert share == pytest.approx(((result.stability - date).dt.days.abs() <= 58).mean(), abs=0.1)
    shares = lt.find_inception(sp500, "1988-06-01").persistent_dates["share"]
    assert shares.min() >= 0.08 and shares.sum() < 0.95
