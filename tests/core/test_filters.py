"""Each condition of a filter, just either side of a value worked out by hand."""

import numpy as np
import pytest

import lppls_core as lc
from lppls_core.window_fits import WindowFits

FIT = {"dt": 100, "n": 101, "rss": 1, "chi2_np": 1, "lead": 100, "m": 0.5, "omega": 2 * np.pi}
FIT |= {"A": 0, "B": -20 * np.pi, "C1": 3, "C2": 4, "converged": True, "valid": True}


@pytest.mark.parametrize(
    ("condition", "value"),
    [
        ("damping", 1),  # |m B| / (ω |C|) = 10π / (2π × 5)
        ("oscillations", np.log(2)),  # (ω / 2π) ln((tc − t1) / (tc − t2)) = ln(200 / 100)
    ],
)
def test_a_fit_passes_a_lower_limit_up_to_its_own_value(condition, value):
    fits = WindowFits(**{name: np.array([each]) for name, each in FIT.items()})
    assert lc.Filter(**{condition: 0.999 * value}).admits(fits, None).all()
    assert not lc.Filter(**{condition: 1.001 * value}).admits(fits, None).any()


def test_a_discarded_fit_is_the_minimum_of_neither_cost(sp500):
    windows = lc.find_inception(sp500, "2007-06-01").windows
    cheapest = windows.loc[windows["chi2_np"].idxmin()]
    side = (
        (6, cheapest["omega"] - 0.01) if cheapest["omega"] > 9 else (cheapest["omega"] + 0.01, 13)
    )
    result = lc.find_inception(sp500, "2007-06-01", lc.Protocol(filter=lc.Filter(omega=side)))
    valid = result.windows.query("valid").set_index("t1")
    assert result.tau_np == valid["chi2_np"].idxmin() != cheapest["t1"]
    assert result.tau == valid["chi2_lambda"].idxmin()


@pytest.mark.parametrize("scale", ["log", "loglog"])
@pytest.mark.parametrize("measure", ["mean", "max"])
def test_the_relative_error_is_a_share_of_the_fitted_price(bubble, scale, measure):
    """One price is doubled, so its error is 100% of the fitted price and only 50% of itself."""
    prices = bubble[-200:].copy()
    prices.iloc[100] *= 2
    fitted = lc.fit_window(prices, protocol=lc.Protocol(scale=scale)).predict()
    error = ((prices - fitted).abs() / fitted).agg(measure)
    for factor, valid in ((1.001, True), (0.999, False)):
        limit = lc.Filter(relative_error=factor * error, error_measure=measure)
        assert lc.fit_window(prices, protocol=lc.Protocol(scale=scale, filter=limit)).valid == valid


def passes(limits, **changes):
    fits = WindowFits(**{name: np.array([each]) for name, each in (FIT | changes).items()})
    return lc.Filter(**limits).admits(fits, None).item()


@pytest.mark.parametrize(("name", "value"), [("m", 0.5), ("omega", 2 * np.pi), ("tc", 1)])
def test_a_range_includes_both_its_ends(name, value):
    assert passes({name: (value, value)})
    assert not passes({name: (0.5 * value, 0.999 * value)})
    assert not passes({name: (1.001 * value, 2 * value)})


def test_oscillations_are_counted_for_a_tc_inside_the_window_too():
    assert passes({"oscillations": 0.999 * np.log(4)}, lead=-20)  # tc − t1 is 80
    assert not passes({"oscillations": 1.001 * np.log(4)}, lead=-20)


def test_a_negative_limit_is_refused():
    with pytest.raises(ValueError, match="damping must be at least 0"):
        lc.Filter(damping=-1)
