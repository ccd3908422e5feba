"""The indicator screens its windows, and must still give the values of the full search."""

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.scan import fit_all, take_sample
from lppls_tools.monitoring import indicator

SHARES = ["confidence_pos", "confidence_neg"]
DEFAULT = lt.Protocol.confidence()


def screened(past, protocol):
    row = indicator.confidence(past, past.index[-1], protocol, threads=1)
    return [row[name] for name in SHARES]


def full(past, protocol):
    fits = fit_all(take_sample(past, past.index[-1], protocol), protocol, threads=1)
    return [np.mean(fits.valid & (sign * fits.m * fits.B < 0)) for sign in (1, -1)]


@pytest.mark.slow
def test_the_values_are_those_of_the_full_search(sp500):
    bubbles = ["1987-08-25", "1995-12-08", "1996-03-06", "1997-02-14", "1998-04-20", "2014-08-05"]
    others = ["1987-10-20", "1993-08-02", "2002-07-23", "2005-06-01", "2009-03-09"]
    expected = {t2: full(sp500[:t2], DEFAULT) for t2 in bubbles + others}
    assert {t2: screened(sp500[:t2], DEFAULT) for t2 in expected} == expected
    assert sum(0 < sum(shares) < 1 for shares in expected.values()) >= 5


@pytest.mark.parametrize(
    "changes",
    [
        {"filter": None},
        {"filter": lt.Filter(damping=0.8)},
        {"filter": lt.Filter(omega=(2, 25), relative_error=0.012)},
        {"filter": lt.Filter(tc=(0.02, 0.2))},
        {"filter": lt.Filter(tc=(-0.2, -0.02))},
        {"filter": lt.Filter(m=(3, 4))},
        {"clock": "calendar"},
        {"m": (-2, 2), "tc": (0, 0.2), "filter": lt.Filter(m=(-1, 1))},
    ],
)
def test_other_filters_and_protocols_agree_too(sp500, changes):
    past, protocol = sp500[:"1997-02-14"], lt.Protocol.confidence(step=50, **changes)
    assert screened(past, protocol) == full(past, protocol)


def test_a_calm_date_needs_no_full_search(sp500, monkeypatch):
    searched = []

    def recording(sample, protocol, *arguments, **options):
        searched.append(protocol)
        return fit_all(sample, protocol, *arguments, **options)

    monkeypatch.setattr(indicator, "fit_all", recording)
    assert screened(sp500[:"2005-06-01"], DEFAULT) == [0, 0]
    assert len(searched) == 1
    assert searched[0].omega[1] < 26


def test_a_rise_is_positive_with_negative_m():
    curve = lt.lppls(np.arange(-300, 1), 12, -0.5, 8, 5, 3, 0.05, 0)  # B > 0, yet it rises
    prices = pd.Series(np.exp(curve + np.random.default_rng(0).normal(0, 0.001, 301)))
    wide = lt.Filter.confidence(m=(-1, 1))
    protocol = lt.Protocol.confidence(longest=300, step=25, m=(-2, 2), filter=wide)
    assert (screened(prices, protocol), screened(1 / prices, protocol)) == ([1, 0], [0, 1])


def test_a_value_depends_on_neither_start_nor_step_nor_later_prices(sp500):
    dates, quick = sp500["1996-02-01":].index[:5], lt.Protocol(longest=60)
    daily = lt.monitor(sp500, dates[0], dates[-1], 1, protocol=quick, jobs=1, progress=False)
    later_tripled = sp500.where(sp500.index <= dates[3], 3 * sp500)
    sparse = lt.monitor(
        later_tripled, dates[1], dates[-1], 2, protocol=quick, jobs=1, progress=False
    )
    pd.testing.assert_frame_equal(sparse[SHARES], daily[SHARES].iloc[1::2], check_exact=True)
    assert sparse["confidence_pos"].min() > 0


def by_hand(past, shortest, longest):
    """One scale, by the full search of its own windows."""
    protocol = DEFAULT.replace(
        shortest=shortest, longest=longest, filter=lt.Filter.confidence(omega=(6, 13))
    )
    return full(past, protocol)


@pytest.mark.slow
@pytest.mark.parametrize("protocol", [DEFAULT, DEFAULT.replace(longest=400, step=12)])
def test_the_scales_are_those_of_three_full_searches_and_change_nothing_else(sp500, protocol):
    seen = np.zeros(6)
    for past in (sp500[:"1995-12-01"], sp500[:"2014-07-08"], 1 / sp500[:"1997-07-31"]):
        row = indicator.confidence(past, past.index[-1], protocol, 1, scales=True)
        expected = [*by_hand(past, 30, 90), *by_hand(past, 90, 300), *by_hand(past, 300, 745)]
        assert [row[name] for name in indicator.SCALE_SHARES] == expected
        assert indicator.confidence(past, past.index[-1], protocol, 1).items() <= row.items()
        seen += expected
    assert np.count_nonzero(seen) >= 3


def test_a_series_too_short_for_the_indicator_still_has_its_short_scale():
    curve = lt.lppls(np.arange(-80, 1), 1, 0.5, 8, 6, -0.05, 0.002, 0.0)
    prices = pd.Series(np.exp(curve + np.random.default_rng(0).normal(0, 0.0002, 81)))
    row = lt.monitor(prices, 80, scales=True, jobs=1).iloc[0]
    assert (row["short_pos"], row["short_neg"]) == (11 / 13, 0)  # 85 and 90 rows are out of reach
    assert row["confidence_windows"] == 0
    assert row[["confidence_pos", "medium_pos", "long_neg"]].isna().all()


@pytest.mark.parametrize(("omega", "counted"), [(5.8, 0), (6.2, 1), (12.8, 1), (13.2, 0)])
def test_the_scales_count_only_fits_with_omega_from_6_to_13(omega, counted):
    curve = lt.lppls(np.arange(-130, 1), 1, 0.5, omega, 6, -0.05, 0.001, 0.0)
    prices = pd.Series(np.exp(curve + np.random.default_rng(0).normal(0, 0.00002, 131)))
    row = indicator.confidence(prices, 130, DEFAULT, 1, scales=True)
    assert (row["confidence_pos"], row["short_pos"]) == (2 / 126, counted)


def test_a_fit_that_only_just_passes_is_not_ruled_out_by_the_quick_search(sp500):
    """The quick search's fit differs a little from the full one's, so it must ask for less."""
    past = sp500[:"1997-02-14"]
    protocol = lt.Protocol.confidence(step=25)
    sample = take_sample(past, past.index[-1], protocol)
    fits = fit_all(sample, protocol, threads=1)
    damping = np.abs(fits.m * fits.B) / (fits.omega * np.hypot(fits.C1, fits.C2))
    least = damping[fits.dt == 550].item() * (1 - 2e-4)  # its quick fit has 0.1% less damping
    close_call = protocol.replace(filter=lt.Filter.confidence(damping=least))
    quick = fit_all(sample, indicator._quick_search(close_call), 1, False)
    assert 550 in quick.dt[quick.valid]
