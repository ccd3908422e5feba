"""The numbers in the text of notebooks 01, 03, 04 and 05, against the committed results.

test_notebooks.py checks that a rerun gives those results.
"""

import re
from pathlib import Path

import nbformat
import pytest

import lppls_core as lc
from lppls_core.replication import panels
from lppls_core.replication.store import read_table

ROOT = Path(__file__).parents[2]


def notebook(number, says=()):
    """The plain outputs of a notebook, whose text must hold these words."""
    cells = nbformat.read(next(ROOT.glob(f"notebooks/{number}_*")), 4).cells
    text = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert [words for words in says if words not in text] == []
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "\n".join(out.get("text") or out["data"]["text/plain"] for out in outputs)


def lambda_errors(series):
    return (read_table(f"panels/{series}_published")["lam_ratio"] - 1).abs()


@pytest.mark.parametrize("number", ["01", "03", "04", "05"])
def test_the_notice_knows_the_notebook_s_defaults(number):
    assert "the defaults" in notebook(number)
    assert "you changed" not in notebook(number)


def test_01_figure_1_has_the_paper_s_four_heights_only_with_our_scaling():
    printed = notebook("01", ["within 0.01", "over 90%", "under 10%", "almost twice"])
    curves = read_table("ols/figure").set_index("N")
    summary = read_table("ols/summary").set_index("version")
    ours = [
        curves["chi2"][100],
        curves["chi2_np"].loc[60:100].mean(),
        *curves["chi2_lambda"][[200, 4]],
    ]
    assert ours == pytest.approx([0.140, 0.134, 0.464, 0.410], abs=0.01)
    assert 1.7 < summary.loc["script", "χ²np plateau"] / 0.134 < 2
    assert summary["runs within 5, χ²λ"].min() > 0.9 > 0.1 > summary["runs within 5, χ²np"].max()
    assert "agrees: True" in printed


def test_01_finds_the_step_in_a_model_of_its_own_and_cautions_where_it_is_in_doubt():
    found, level, noisier = re.split(
        "A small step:|Noisier at the end:", notebook("01", ["60 points"])
    )
    assert "length 60" in found
    assert "Caution" not in found
    assert "not distinct" in level
    assert "negative" in noisier


@pytest.mark.parametrize(("number", "series"), [("03", "sp500"), ("05", "ssec")])
def test_03_and_05_get_each_date_to_the_day_and_name_its_month(number, series):
    table = read_table(f"panels/{series}_published")
    notebook(number, ["to the day", *table["tau"].dt.strftime("%B %Y")])
    assert list(table["days_off"]) == [0] * 4
    assert not read_table(f"panels/{series}_stated")[["matches_tau", "matches_lam"]].any(axis=None)


def test_03_shows_what_it_claims():
    printed = notebook("03", ["within 2%", "$m > 1$", "tens to hundreds"])
    assert lambda_errors("sp500").max() < 0.02
    assert "40: τ = 1984-11-25, where m = 1." in printed
    assert "25: τ = 1985" in printed
    assert read_table("panels/sp500_stated")["lam_ratio"].between(20, 999).all()


def test_03_the_date_of_2007_needs_a_long_scan():
    notebook("03", ["1,700 days or more", "late 2004"])
    scan = read_table("scans/sp500_published").set_index("t2").loc["2007-06-01"]
    for longest, months in ((1650, ("2004-10", "2004-12")), (1700, ("2003-09", "2003-09"))):
        part = scan[scan["dt"] <= longest]
        tau = part["t1"].iloc[lc.lagrange(part["dt"], part["chi2_np"], "origin").position]
        assert months[0] <= f"{tau:%Y-%m}" <= months[1]


def test_04_shows_what_it_claims():
    says = ["January 1999", "February 2003", "within 3%", "ten days", "two thirds", "severalfold"]
    printed = notebook("04", says)
    table = read_table("panels/ibovespa_published")
    assert list(table["tau"].dt.strftime("%Y-%m")) == ["1999-01", "2003-02", "2004-06", "2004-05"]
    assert list(table["days_off"]) == [0, 0, 10, 0]
    assert lambda_errors("ibovespa").max() < 0.03
    for words in ("650: τ = 2003", "1200: τ = 2001", "1500: τ = 1999", "the same: True"):
        assert words in printed
    assert int(re.search(r"(\d+)% of these scans give τ = 2003", printed)[1]) in range(63, 71)
    assert printed.count("τ = 2003-02-22, λ ×") == 3
    assert read_table("panels/ibovespa_stated")["days_off"][:3].max() < -730


def test_04_a_critical_time_just_before_t2_explains_the_missed_date():
    printed = notebook("04", ["five windows", "23 April to 4 June", "0.01 to 0.03", "within 0.005"])
    costs = read_table("panels/ibovespa_miss").set_index("t1").tail(11)
    lower = costs[costs["ours"] - costs["drawn"] > 0.005]
    assert (len(lower), *lower.index[[-1, 0]].strftime("%m-%d")) == (5, "04-23", "06-04")
    assert (lower["ours"] - lower["drawn"]).round(2).between(0.01, 0.03).all()
    assert lower["tc_less_t2"].between(-20, -10).all()
    assert (costs["tc_free"] - costs["drawn"]).abs().max() < 0.005
    assert f"precede t2: τ = {panels.printed('ibovespa')['tau']['2006-01-01'].date()}" in printed


def test_05_six_of_the_paper_s_costs_explain_the_missed_lambda():
    printed = notebook("05", ["11% too low", "six windows", "within 2%", "within 3%"])
    before, after = read_table("panels/ssec_miss").itertuples()
    assert (round(before.lam_ratio, 2), after.replaced, after.tau) == (0.89, 6, before.tau)
    assert after.lam_ratio == pytest.approx(1, abs=0.02)
    assert (lambda_errors("ssec") < 0.03).sum() == 3
    assert "any m: τ = 2005-05-07, where m = -" in printed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "series", "says", "moved", "fall"),
    [("04", "ibovespa", "about 5% lower", 0, 0.05), ("05", "ssec", "up to 14%", 1, 0.14)],
)
def test_04_and_05_say_what_the_repeated_closes_change(
    shared_prices, number, series, says, moved, fall
):
    notebook(number, [says])
    results = panels.scan_each(panels.load(series), panels.protocols(series, "published"))
    without = panels.compare(series, results)
    repeated = read_table(f"panels/{series}_published")
    assert (without["tau"] != repeated["tau"]).sum() == moved
    assert round((1 - without["lam"] / repeated["lam"]).max(), 2) == fall
