"""Notebook 06's two slow tables are what their script gives. Each is recomputed in part."""

import measure_claims
import pandas as pd
import pytest

from lppls_core.protocol import Protocol
from lppls_core.replication.store import read_table


@pytest.mark.slow
def test_the_literal_readings_of_one_panel_are_the_committed_ones():
    t2 = pd.Timestamp("1997-06-01")
    committed = read_table("claims/literal").query("series == 'sp500' and t2 == @t2")
    found = measure_claims.literal("sp500", {t2: Protocol.stated()})
    assert list(found["change"]) == list(committed["change"])
    assert list(found["tau"]) == list(committed["tau"])
    assert list(found["lam"]) == pytest.approx(list(committed["lam"]), rel=1e-3)


def test_the_first_repeat_is_figure_1_and_the_second_is_the_committed_one():
    committed = read_table("claims/plateau")["lowest_at"]
    figure = read_table("ols/summary").set_index("version").loc["figure"]
    assert len(committed) == measure_claims.REPEATS
    assert committed[0] == -figure["N at min χ²np"]
    assert list(measure_claims.plateau(range(1, 2))["lowest_at"]) == [committed[1]]
