"""The compiled search, against NumPy, SciPy and planted parameters."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

import lppls_core as lc
from benchmarks import reference
from lppls_core.engine import arithmetic, cost, jit, lanes
from lppls_core.engine.search import m_bounds

# The search of the confidence indicator, in which tc may lie inside the window.
TC_INSIDE = lc.Protocol(shortest=125, longest=750, step=5, m=(0, 2), omega=(1, 50), tc=(-0.2, 0.2))

PARAMETERS = ["lead", "m", "omega", "A", "B", "C1", "C2"]


def backwards(result):
    """Ages and values of the scanned rows, worked out without the library."""
    past, protocol = result.prices.loc[: result.t2][::-1], result.protocol
    days = (result.t2 - past.index).days.to_numpy(float)
    age = days if protocol.clock == "calendar" else np.arange(len(past), dtype=float)
    y = np.log(past.to_numpy())
    return age, np.log(y) if protocol.scale == "loglog" else y


def test_vector_functions_agree_with_numpy():
    @numba.njit
    def values(x):
        return [
            (arithmetic.log(np.exp(v)), arithmetic.exp(v), *arithmetic.cos_sin(9 * v)) for v in x
        ]

    x = np.linspace(-60, 60, 5001)
    log, exp, cos, sin = np.array(values(x)).T
    np.testing.assert_allclose(exp, np.exp(x), rtol=1e-13)
    np.testing.assert_allclose(
        [log, cos, sin], [x, np.cos(9 * x), np.sin(9 * x)], atol=1e-12, rtol=0
    )


def test_lanes_agree_with_numpy():
    @numba.njit
    def mix(table):
        a, b = lanes.load(table, 0), lanes.load(table, 1)
        lanes.store(table, 2, lanes.if_less(a, b, (a + 1) * b, 2 / a - b))

    a, b, mixed = table = np.random.default_rng(0).normal(size=(3, lanes.LANES))
    mix(table)
    np.testing.assert_allclose(mixed, np.where(a < b, (a + 1) * b, 2 / a - b))


@pytest.mark.slow
def test_gradient_and_hessian_agree_with_finite_differences():
    age, y = np.arange(200.0), np.random.default_rng(0).normal(0, 0.01, 200).cumsum()
    evaluate = numba.njit(lambda a, v, p: cost.evaluate(a, v, 200, p, np.empty((4, 200))))
    points = [[3.0, 0.5, 9], [0.6, 0.05, 20], [np.arcsinh(-20.5), 1.2, 4], [6.0, -3, 30]]
    for point in np.array(points):
        rss, _, gradient, hessian = evaluate(age, y, tuple(point))
        assert rss == pytest.approx(np.sum(reference.residuals(point, age, y) ** 2), rel=1e-9)
        pairs = [
            [evaluate(age, y, tuple(point + s * h)) for s in (1, -1)] for h in 1e-6 * np.eye(3)
        ]
        slopes = [(up[0] - down[0]) / 4e-6 for up, down in pairs]
        bends = np.array([np.subtract(up[2], down[2]) / 2e-6 for up, down in pairs])
        np.testing.assert_allclose(gradient, slopes, rtol=1e-4)
        np.testing.assert_allclose(hessian, bends[np.tril_indices(3)], rtol=1e-4)


@settings(derandomize=True, max_examples=30, deadline=None, database=None)
@given(lead=st.floats(2, 250), m=st.floats(0.12, 0.88), omega=st.floats(6.1, 12.9))
def test_noise_free_parameters_are_recovered(lead, m, omega):
    truth = [lead, m, omega, 5.0, -0.03, 0.002, 0.001]
    fit = lc.fit_window(np.exp(lc.lppls(np.arange(-399, 1), *truth)))
    np.testing.assert_allclose([getattr(fit, name) for name in PARAMETERS], truth, rtol=1e-5)


@pytest.mark.parametrize("m", [-3, -0.6, -0.01, 0.01])
def test_a_power_of_either_sign_is_recovered(m):
    truth = [40.0, m, 9.0, 5.0, -0.3 * 40.0**-m, 0.02 * 40.0**-m, 0.01 * 40.0**-m]
    prices = np.exp(lc.lppls(np.arange(-399, 1), *truth))
    fit = lc.fit_window(prices, protocol=lc.Protocol(m=(-4, 4)))
    np.testing.assert_allclose([getattr(fit, name) for name in PARAMETERS], truth, rtol=1e-4)


def test_the_limit_of_m_at_zero_is_fitted_with_finite_parameters():
    log = np.log(40.0 + np.arange(400)[::-1])
    y = 5 - 0.3 * log + 0.02 * np.cos(9 * log)
    fit = lc.fit_window(np.exp(y), protocol=lc.Protocol(m=(-2, 2)))
    assert (fit.lead, abs(fit.m), fit.omega) == pytest.approx((40, 1e-4, 9), rel=1e-3)
    np.testing.assert_allclose(np.log(fit.predict()), y, atol=1e-4)


def test_a_bound_on_m_at_zero_keeps_to_its_own_side():
    assert m_bounds((0, 2)) == (1e-4, 2)
    assert m_bounds((-2, 0)) == (-2, -1e-4)
    assert m_bounds((0, 0)) == (1e-4, 1e-4)
    assert m_bounds((-2, 2)) == (-2, 2)


def test_noisy_parameters_are_recovered(bubble, planted):
    fit = lc.fit_window(bubble, t1=bubble.index[300])
    # The noise is 0.3% of the rise, and these limits are several times the scatter over seeds.
    assert fit.lead == pytest.approx(planted["tc"] - 499, abs=2)
    assert (fit.m, fit.omega) == pytest.approx((planted["m"], planted["omega"]), rel=0.02)
    assert fit.converged
    assert fit.on_bound == ()


def test_a_critical_time_inside_the_window_is_recovered():
    prices = np.exp(lc.lppls(np.arange(-399, 1), -30.4, 0.6, 9, 5, -0.03, 0.002, 0.001))
    assert lc.fit_window(prices, protocol=lc.Protocol.stated(tc_inside=True)).lead == pytest.approx(
        -30.4
    )
    assert lc.fit_window(prices).lead >= 0.5


@pytest.mark.slow
@pytest.mark.parametrize("protocol", [lc.Protocol.stated(), lc.Protocol.published(1200)])
@pytest.mark.parametrize("t2", ["1987-10-20", "2007-06-01"])
def test_scipy_differential_evolution_finds_no_better_fit(sp500, protocol, t2):
    result = lc.find_inception(sp500, t2, protocol)
    age, y = backwards(result)
    for window in result.windows.iloc[[1, 20, 59]].itertuples():
        found = differential_evolution(
            lambda p, n=window.n: np.sum(reference.residuals(p, age[:n], y[:n]) ** 2),
            [np.arcsinh([0.5, window.dt]), protocol.m, protocol.omega],
            seed=0,
        )
        assert window.rss <= found.fun * 1.001


@pytest.mark.slow
def test_every_window_matches_the_slow_reference(sp500):
    protocol = lc.Protocol.stated(longest=300, step=6)
    result = lc.find_inception(sp500, "2008-10-10", protocol)
    rows, dt = result.windows["n"].to_numpy(), result.windows["dt"].to_numpy()
    lowest = reference.lowest_rss(
        *backwards(result), rows, (0 * dt + 0.5, dt), protocol.m, protocol.omega
    )
    np.testing.assert_allclose(result.windows["rss"], lowest, rtol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("t2", "protocol"),
    [
        ("2008-10-10", lc.Protocol.stated(tc_inside=True, longest=180, step=30)),
        ("1994-12-01", TC_INSIDE.replace(longest=175, step=25)),
        ("1987-07-15", lc.Protocol.published(200, count=4, m=(-4, 4), omega=(2, 60), tc=(0, 4))),
        ("2004-09-01", lc.Protocol.stated(longest=300, step=30)),
    ],
    ids=[
        "tc among a crash's rows",
        "the indicator's bounds",
        "wider than published",
        "not the grid's lowest dip",
    ],
)
def test_hard_windows_are_no_worse_than_the_slow_reference(sp500, t2, protocol):
    result = lc.find_inception(sp500, t2, protocol)
    rows, dt = result.windows["n"].to_numpy(), result.windows["dt"].to_numpy()
    bounds = protocol.lead_bounds(dt), protocol.m, protocol.omega
    lowest = reference.lowest_rss(*backwards(result), rows, *bounds)
    assert (result.windows["rss"] / lowest).max() < 1.001


def test_a_basin_that_leads_only_between_two_anchors_is_found(shared_prices):
    """The optimum is the slow reference's. Its basin leads from 811 to 832 rows."""
    windows = lc.find_inception(lc.load_index("ssec"), "2005-06-06").windows.set_index("n")
    assert windows.loc[823, "rss"] == pytest.approx(3.1055, abs=1e-4)


@pytest.mark.parametrize(
    "protocol",
    [
        lc.Protocol.stated(),
        lc.Protocol.published(2000),
        TC_INSIDE,
        lc.Protocol.stated(m=(0, 0.001), step=20),
        lc.Protocol.stated(tc=(3, 5), step=20),
        lc.Protocol.stated(m=(-0.001, 0.001), step=60),
        lc.Protocol.published(2000, count=20, m=(-10, 0)),
        lc.Protocol.published(400, count=20, tc_inside=True),
    ],
    ids=[
        "stated",
        "published",
        "inside",
        "m near 0",
        "tc far away",
        "m around 0",
        "m below 0",
        "m below 0 inside",
    ],
)
def test_reported_parameters_give_the_reported_rss_within_the_bounds(sp500, protocol):
    result = lc.find_inception(sp500, "2000-01-01", protocol)
    (age, y), windows = backwards(result), result.windows
    assert windows["valid"].all()
    for _, window in windows.iterrows():
        curve = lc.lppls(-age[: window["n"]], *window[PARAMETERS])
        assert np.sum((y[: window["n"]] - curve) ** 2) == pytest.approx(window["rss"], rel=1e-6)
    assert (windows["lead"] / windows["dt"]).round(9).between(*protocol.tc).all()
    assert windows["m"].between(*protocol.m).all()
    assert windows["omega"].between(*protocol.omega).all()


def test_flat_windows_are_marked_invalid(bubble):
    bubble.iloc[-100:] = bubble.iloc[-100]
    windows = lc.find_inception(bubble).windows
    assert list(windows["valid"]) == list(windows["n"] > 100)
    assert windows[windows["valid"]].notna().all(axis=None)


def test_a_collinear_basis_is_an_error(bubble):
    hopeless = lc.Protocol.stated(tc=(999, 1000), omega=(0.1, 0.1))
    with pytest.raises(ValueError, match="collinear"):
        lc.fit_window(bubble, protocol=hopeless)
    with pytest.raises(ValueError, match="have a valid fit"):
        lc.find_inception(bubble, protocol=hopeless)


@pytest.mark.parametrize("protocol", [lc.Protocol.stated(), TC_INSIDE])
def test_results_are_identical_for_any_number_of_threads(sp500, protocol):
    def scan(threads):
        return lc.find_inception(sp500, "1998-09-01", protocol, threads=threads).windows

    with ThreadPoolExecutor(2) as callers:
        first, *others = callers.map(scan, [1, 1, 2, 5])
    for other in others:
        pd.testing.assert_frame_equal(other, first, check_exact=True)


@pytest.mark.slow
def test_a_read_only_install_compiles_once_says_so_and_agrees(tmp_path, sp500):
    package = tmp_path / "lppls_core"
    shutil.copytree(Path(lc.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "engine" / "__pycache__").touch()  # blocks the cache even for the superuser
    environment = {
        k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "LPPLS_DATA")
    }
    environment |= {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    code = "import lppls_core as lc; print(repr(lc.find_inception(lc.load_index('sp500')).lam))"
    first, second = (
        subprocess.run(
            [sys.executable, "-c", code],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        for _ in range(2)
    )
    assert first.stderr.count("compiling the search") == 1
    assert second.stderr == ""
    assert float(first.stdout) == float(second.stdout) == lc.find_inception(sp500).lam


def test_a_kernel_works_with_nowhere_to_cache(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    with pytest.raises(RuntimeError):
        numba.njit(cache=True)(lambda x: x + 1)
    assert jit.kernel(lambda x: x + 1)(1) == 2
