"""The loops are compiled once, and only for those who use them."""

import gc
import subprocess
import sys

import numba
import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.evidence import curves, psy, segments
from lppls_tools.rules.weighed import compile_loops

LOOPS = [curves._fill, psy._largest_signed_squares, segments._products, segments._normal_averages]


def test_no_answer_needs_a_loop_that_compile_loops_left_out(sp500):
    compile_loops()
    assert [len(loop.signatures) for loop in LOOPS] == [1, 1, 1, 1]
    monthly = sp500[:"2000"].resample("ME").last()
    for prices in (monthly, sp500[:200].to_numpy(np.float32)):
        assert lt.diagnose(prices).answer
    assert lt.find_inception(sp500, "2000", lt.Protocol.published(400)).interval
    assert np.isfinite(psy.psy_statistic(pd.Series([1, 3, 2, 5, 4, 9, 7]).to_numpy(), 3))
    assert [len(loop.signatures) for loop in LOOPS] == [1, 1, 1, 1]


@pytest.mark.slow
def test_the_paper_s_scan_imports_none_of_the_loops():
    code = (
        "import sys, lppls_core as lc; print(lc.find_inception(lc.load_index('sp500'), '1980'));"
        "sys.exit(any('evidence' in name for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize("collecting", [True, False])
def test_a_failed_compilation_leaves_the_garbage_collector_as_it_was(collecting):
    def untypable():
        return object()

    untypable.__module__ = "lppls_tools"
    (gc.enable if collecting else gc.disable)()
    try:
        with pytest.raises(numba.TypingError):
            numba.njit(untypable)()
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
