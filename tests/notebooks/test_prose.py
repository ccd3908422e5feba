"""The numbers in the text of notebooks 01, 03, 04 and 05, against the committed results.

test_notebooks.py checks that a rerun gives those results.
"""

from pathlib import Path

import nbformat
import pytest

from lppls_core.replication.store import read_table

ROOT = Path(__file__).parents[2]


def notebook(number, says):
    """The printed output of a notebook, whose text must hold these words."""
    cells = nbformat.read(next(ROOT.glob(f"notebooks/{number}_*")), 4).cells
    text = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert [words for words in says if words not in text] == []
    return "".join(out.get("text", "") for cell in cells for out in cell.get("outputs", []))


def test_01_figure_1_has_the_paper_s_four_levels():
    printed = notebook("01", ["within 0.01", "over 90%", "under 10%"])
    curves, summary = read_table("ols/figure").set_index("N"), read_table("ols/summary")
    ours = [
        curves["chi2"][100],
        curves["chi2_np"].loc[60:100].mean(),
        *curves["chi2_lambda"][[200, 4]],
    ]
    assert ours == pytest.approx([0.140, 0.134, 0.464, 0.410], abs=0.01)
    assert summary["runs within 5, χ²λ"].min() > 0.9 > 0.1 > summary["runs within 5, χ²np"].max()
    assert "agrees: True" in printed


@pytest.mark.parametrize(("number", "series"), [("03", "sp500"), ("05", "ssec")])
def test_03_and_05_name_the_month_of_each_start(number, series):
    notebook(number, read_table(f"panels/{series}_published")["tau"].dt.strftime("%B %Y"))


def test_03_to_05_each_show_what_they_claim():
    assert "40: τ = 1984-11-25, where m = 1.6" in notebook("03", ["$m > 1$", "tens to hundreds"])
    assert "25: τ = 1985" in notebook("03", [])
    assert read_table("panels/sp500_stated")["lam_ratio"].between(20, 999).all()
    printed = notebook("04", ["January 1999", "February 2003", "years apart", "severalfold"])
    starts = read_table("panels/ibovespa_published")["tau"].dt.strftime("%Y-%m")
    assert list(starts) == ["1999-01", "2003-02", "2004-06", "2004-05"]
    notebook("04", ["picked because it disagrees", "three quarters of these scans"])
    for words in ("650: τ = 2003", "1600: τ = 1999", "2000: τ = 2003", "76% of these scans"):
        assert words in printed
    assert printed.count("τ = 2003-02-21, λ ×") == 3
    assert read_table("panels/ibovespa_stated")["days_off"][:3].max() < -730
    assert "any m: τ = 2005-05-07, where m = -" in notebook("05", ["negative $m$"])
