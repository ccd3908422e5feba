"""The numbers in the text of notebooks 01 to 06, against the committed results.

test_notebooks.py checks that a rerun gives those results.
"""

from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from lppls_core.replication import synthetic
from lppls_core.replication.store import read_table

GROUPS = ["noise", "cost", "t2"]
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


def errors_of(name):
    return read_table(name).set_index(GROUPS)["error"]


def test_02_the_synthetic_panels():
    says = ["within 20 days", "one to four months", "20% to 50%", "within 20%", "a week"]
    assert "same series: True" in notebook("02", says)
    published, wider = (read_table(f"panels/synthetic_{name}") for name in ("published", "wider"))
    assert pd.concat([published, wider])["days_off"].abs().max() <= 20
    assert (synthetic.DRAWN_START - published["tau"]).dt.days.between(30, 122).all()
    assert list(published["lam_ratio"].agg(["min", "max"]).round(1)) == [1.2, 1.5]
    assert ["on a bound" in text for text in published["cautions"]] == [True, True, False, False]
    assert wider["lam_ratio"].between(1, 1.2).all()
    errors = errors_of("synthetic_errors").abs().groupby(GROUPS).median()
    assert errors["0.03 × 0.03", "χ²λ"].max() <= 8
    assert errors["0.03 × 0.03", "χ²np"].min() > 200


def test_02_large_noise_makes_one_protocol_early_and_the_other_late():
    notebook("02", ["months *early*", "about a year *late*", "within two weeks"])
    published, stated = (
        errors_of(name).groupby(GROUPS).median()
        for name in ("synthetic_errors", "synthetic_errors_stated")
    )
    assert published["0.03", "χ²λ"].between(-300, -60).all()
    assert stated["0.03", "χ²λ"].between(250, 550).all()
    assert stated["0.03 × 0.03", "χ²λ"].abs().max() <= 14


def test_02_counting_days_for_rows_halves_lambda():
    notebook("02", ["roughly halves"])
    rows = read_table("choices").query("change.str.startswith('time in')")
    assert rows["lam_ratio"].median() == pytest.approx(2, abs=0.3)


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


def test_06_one_protocol_matches_all_twelve_and_the_text_s_none():
    notebook("06", ["all 12 real dates", "reproduces none", "moves none of the twelve"])
    real = read_table("verdict").query("series != 'synthetic'")
    matches = real.groupby("protocol")[["matches_tau", "matches_lam"]].sum()
    assert (list(matches.loc["published"]), list(matches.loc["stated"])) == ([12, 12], [0, 0])
    taus = read_table("bounds").groupby("change")["tau"]
    published = real.query("protocol == 'published'")["tau"].to_numpy()
    assert [(each.to_numpy() != published).sum() for _, each in taus] == [2, 0]


def test_06_the_choices_that_matter():
    notebook("06", ["more than a year", "loses most of the matches", "within days"])
    notebook("06", ["only two dates still match", "keeps eight"])
    table = read_table("choices")
    groups = table.assign(size=table["days_off"].abs()).groupby("change")
    score = groups.agg({"matches_tau": "sum", "size": "median"})
    assert score["size"]["longest window of 1,600 rows"] > 365
    assert score["matches_tau"]["longest window of 1,600 rows"] == 2
    assert score["matches_tau"]["m 0.1–0.9, ω 6–13 as bounds"] == 8
    assert score["matches_tau"]["m 0.1–0.9, ω 6–13 by discarding"] < 6
    assert score["size"][["fit ln P", "time in rows, same span"]].max() < 7


def test_06_the_printed_lambda_follow_volatility():
    notebook("06", ["follow plain volatility", "a little lower"])
    table = read_table("volatility")
    real, walks = table[table["prices"] == "real"], table[table["prices"] == "walk"]
    real = real.drop(columns="lam").merge(read_table("published"))
    assert np.corrcoef(np.log(real["v"]), np.log(real["lam"]))[0, 1] > 0.9
    assert 0.7 < (real["lam"] / real["v"]).median() / (walks["lam"] / walks["v"]).median() < 1


def test_06_every_verdict_follows_from_its_counts_by_the_stated_rule():
    says = ["at least 80% of its cases", "no more than half", "if all its tests hold"]
    notebook("06", [*says, "if all its tests fail", "we set them knowing the results"])
    claims = read_table("claims")
    assert list(claims["number"]) == pytest.approx(list(claims["true"] / claims["cases"]))
    scored = claims[claims["verdict"] != "not scored"]
    limits = {"holds": scored["number"] >= 0.8, "fails": scored["number"] <= 0.5}
    assert list(scored["verdict"]) == list(np.select(limits.values(), list(limits), "in part"))

    in_all = pd.DataFrame(limits).groupby(scored["claim"], sort=False).all()
    expected = np.select([in_all["holds"], in_all["fails"]], ["holds", "fails"], "in part")
    verdicts = read_table("claims/verdicts")
    assert list(verdicts["claim"]) == list(in_all.index)
    assert list(verdicts["verdict"]) == list(expected)


@pytest.mark.parametrize(
    ("words", "claim", "verdicts"),
    [
        ("main claim stands", "χ²λ beats χ²np in the paper's", "holds, holds, holds, not scored"),
        ("holds for old bubbles", "χ²λ beats χ²np on old", "holds, holds, not scored"),
        ("reverses for young ones", "χ²λ beats χ²np on young", "fails, fails, not scored"),
        ("accident of one experiment", "χ²np has a plateau", "holds, fails"),
        ("more than a month early", "τ locks into", "holds, fails, holds, not scored"),
        ("follows volatility, not overfitting", "λ measures overfitting", "fails"),
        ("does vanish for an exact model", "λ tends to 0", "holds, fails"),
        ("also vanishes when large noise", "A vanishing λ", "holds, fails"),
        ("dates are plausible", "The dates are reasonable", "holds, in part, in part, fails"),
        ("moves with the range scanned", "The dates need no outside", "fails"),
    ],
)
def test_06_says_of_each_claim_what_the_table_does(words, claim, verdicts):
    notebook("06", [words])
    claims = read_table("claims")
    assert ", ".join(claims["verdict"][claims["claim"].str.startswith(claim)]) == verdicts


def test_06_quotes_the_shares_of_the_claims_table():
    claims = read_table("claims")
    ideal, realistic = claims["number"][claims["test"].str.contains("constant guess")]
    notebook("06", [f"{ideal:.0%} of the idealised", f"{realistic:.0%} of the realistic"])
    notebook("06", ["random walks show them as often"])
    real, walks = claims["number"][claims["claim"].str.contains("hierarchy")]
    assert walks == pytest.approx(real, abs=0.1)


def test_06_young_bubbles_are_dated_years_too_early():
    notebook("06", ["3,000 simulated ones", "years too early"])
    planted = pd.concat(read_table(f"montecarlo/{study}") for study in ("rules", "contest"))
    young = planted[1599 - planted["start"] <= 600]
    assert len(planted) == 3000
    assert young["χ²λ through the origin"].median() < -1.5 * 252


def test_06_gives_the_age_that_the_bayesian_estimator_expects_and_the_simulator_s():
    priors = pytest.importorskip("lppls_tools.evidence.priors")
    median = priors.AGE[0].median  # as a multiple of a third of the scan
    ages = 1599 - read_table("montecarlo/contest")["start"]
    notebook("06", [f"about {median * 1600 / 3:.0f} trading days", f"is {ages.median():.0f}."])


def test_06_the_literal_reading_matches_one_panel():
    notebook("06", ["The one match is IBovespa in 2004"])
    (match,) = read_table("claims/literal").query("change == 'both' and matches_tau").itertuples()
    assert (match.series, match.t2.year) == ("ibovespa", 2004)


def test_06_a_line_has_the_larger_lambda_and_two_panels_collapse():
    notebook("06", ["larger $\\lambda$ in every panel", "S&P 500 in 1997 and 2000"])
    assert read_table("claims/lambda")["over_line"].between(0, 1).all()
    table = read_table("verdict")
    collapsed = table[(table["t2"] - table["tau"]).dt.days < 90]
    assert list(collapsed["series"] + collapsed["t2"].dt.strftime(" %Y")) == [
        "sp500 1997",
        "sp500 2000",
    ]
