"""The synthetic bubble against the points drawn in the paper's Figure 2, read in place."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scan_drawing

from lppls_core.replication import panels, store, synthetic
from lppls_tools.studies import ladder


@pytest.fixture
def drawing():
    path = Path(__file__).parents[3] / "shared" / "paper" / "synthetic.csv"
    if not path.exists():
        pytest.skip("../shared/paper/synthetic.csv is absent: it cannot be redistributed")
    return scan_drawing.read(path)


def test_the_author_s_parameters_leave_only_white_noise_of_the_drawing(drawing):
    recipe = synthetic.drawn_bubble(noise=0)
    assert recipe.index.equals(drawing.index)
    lead_in, bubble = np.log(drawing / recipe).to_numpy().reshape(2, 600)
    standard_error = 1 / np.sqrt(600)
    assert bubble.std() == pytest.approx(0.001, rel=standard_error)
    assert abs(bubble.mean()) < 2 * 0.001 * standard_error
    assert abs(pd.Series(bubble).autocorr()) < 2 * standard_error
    assert np.polyfit(bubble, lead_in, 1)[0] == pytest.approx(-0.33542, rel=0.02)


@pytest.mark.slow
def test_the_published_protocol_gives_all_four_printed_dates_to_the_day(drawing):
    results = panels.scan_each(drawing, panels.protocols("synthetic", "published"))
    table = panels.compare("synthetic", results)
    assert list(table["days_off"]) == [0, 0, 0, 0]
    assert list(table["lam_ratio"]) == pytest.approx([1, 1, 1, 1], abs=0.06)


@pytest.mark.slow
def test_the_stored_tables_are_those_of_the_drawing(drawing):
    residuals = scan_drawing.residuals(drawing)
    pd.testing.assert_frame_equal(residuals, store.read_table("drawing_residuals"), rtol=1e-3)
    climbed, stored = ladder.climb("synthetic", drawing), store.read_table("drawing")
    assert list(climbed["tau"]) == list(stored["tau"])
    assert list(climbed["lam"]) == pytest.approx(list(stored["lam"]), rel=1e-3)
