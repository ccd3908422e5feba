"""A search that runs out of steps says so, all the way to the reader."""

import numpy as np
import pytest

import lppls_core as lc
from lppls_core.engine import arithmetic, newton, polish
from lppls_core.engine.cost import COLUMNS, Windows

FLOOR = np.array([3.0, 0.5, 9.0])
CONVERGED = COLUMNS.index("converged")


def bowl(age, y, rows, point, scratch):
    """In place of the cost: 1 + |point − FLOOR|², with half its gradient and its Hessian."""
    gap = np.subtract(point, FLOOR)
    return 1 + gap @ gap, (0.0,) * 4, tuple(gap), (2.0, 0.0, 2.0, 0.0, 0.0, 2.0)


@pytest.mark.parametrize(("steps", "converged"), [(2, False), (newton.MAX_STEPS, True)])
def test_a_descent_has_converged_only_if_it_reached_the_floor(monkeypatch, steps, converged):
    for module in (arithmetic, newton):  # run as plain Python, which sees the patches
        for name, function in vars(module).items():
            if hasattr(function, "py_func"):
                monkeypatch.setattr(module, name, function.py_func)
    monkeypatch.setattr(newton, "evaluate", bowl)
    monkeypatch.setattr(newton, "MAX_STEPS", steps)
    fits = np.full((1, len(COLUMNS)), np.inf)
    data = Windows(None, None, [0], np.array([[0, 0.1, 6, 6, 0.9, 13]]), fits)

    rss, point = newton.descend(data, 0, (5.0, 0.2, 12.0), None)
    assert fits[0, 0] == rss
    assert fits[0, CONVERGED] == converged == np.allclose(point, FLOOR, atol=0.01)


def test_a_fit_that_has_not_converged_gets_a_caution(bubble, monkeypatch):
    protocol = lc.Protocol(longest=750, step=30)
    assert lc.find_inception(bubble, None, protocol).fit.converged

    def stopped_early(data, *_):
        data.fits[:, CONVERGED] = 0

    monkeypatch.setattr(polish, "mend", stopped_early)  # the last stage of the search
    result = lc.find_inception(bubble, None, protocol)
    assert not result.fit.converged
    assert "not converged" in result.cautions_by_name
