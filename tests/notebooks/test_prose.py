"""The numbers in the text of notebooks 01 to 06 and 09, against the committed results.

test_notebooks.py checks that a rerun gives those results.
"""

from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from lppls_core.replication import panels, synthetic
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


def test_02_the_synthetic_panels():
    says = ["within 20 days", "one to four months", "a fifth to a half", "within 20%", "a week"]
    assert "same series: True" in notebook("02", says)
    published, wider = (read_table(f"panels/synthetic_{name}") for name in ("published", "wider"))
    assert pd.concat([published, wider])["days_off"].abs().max() <= 20
    assert (synthetic.DRAWN_START - published["tau"]).dt.days.between(30, 122).all()
    assert list(published["lam_ratio"].agg(["min", "max"]).round(1)) == [1.2, 1.5]
    assert ["on a bound" in text for text in published["cautions"]] == [True, True, False, False]
    assert wider["lam_ratio"].between(1, 1.2).all()
    errors = synthetic.error_summary(read_table("synthetic_errors"))["median"]
    assert errors["0.03 × 0.03", "χ²λ"].max() <= 8
    assert errors["0.03 × 0.03", "χ²np"].min() > 200


def test_02_large_noise_makes_one_protocol_early_and_the_other_late():
    notebook("02", ["months *early*", "about a year *late*", "within two weeks"])
    published, stated = (
        synthetic.error_summary(read_table(name))["bias"]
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
    notebook("04", ["picked because it disagrees", "three quarters of the ranges"])
    for words in ("650: τ = 2003", "1600: τ = 1999", "2000: τ = 2003", "76% of the ranges"):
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
    score = panels.score(read_table("choices"), "change")
    assert score["median days off"]["longest window of 1,600 rows"] > 365
    assert score["τ within 15 days"]["m 0.1–0.9, ω 6–13 by discarding"] < 6
    assert score["median days off"][["fit ln P", "time in rows, same span"]].max() < 7


def test_06_the_printed_lambda_follow_volatility():
    notebook("06", ["follow plain volatility", "a little lower"])
    table = read_table("volatility")
    real, walks = table[table["prices"] == "real"], table[table["prices"] == "walk"]
    real = real.drop(columns="lam").merge(read_table("published"))
    assert np.corrcoef(np.log(real["v"]), np.log(real["lam"]))[0, 1] > 0.9
    assert 0.7 < (real["lam"] / real["v"]).median() / (walks["lam"] / walks["v"]).median() < 1


def test_06_every_verdict_follows_from_its_number_by_the_stated_rule():
    notebook("06", ["at least 80% of its cases", "no more than half"])
    claims = read_table("claims")
    share = claims["true"] / claims["cases"]
    assert list(claims["number"]) == pytest.approx(list(share))
    verdicts = np.select([share >= 0.8, share <= 0.5], ["holds", "fails"], "in part")
    assert list(claims["verdict"]) == list(verdicts)


@pytest.mark.parametrize(
    ("words", "claim", "verdicts"),
    [
        (
            "main claim stands",
            "χ²λ is far better",
            "holds, holds, in part, in part, in part, holds",
        ),
        ("more than a month early", "τ locks into", "holds, fails, holds, fails"),
        ("follows volatility, not overfitting", "λ measures overfitting", "fails, fails"),
        ("does vanish for an exact model", "λ tends to 0", "holds, fails"),
        ("printed dates are plausible", "The dates are reasonable", "holds, in part, fails, fails"),
        ("moves with the range scanned", "The dates need no outside", "fails"),
        ("random walks show them as often", "Scanning gives a hierarchy", "holds, fails"),
    ],
)
def test_06_says_of_each_claim_what_the_table_does(words, claim, verdicts):
    notebook("06", [words])
    claims = read_table("claims")
    assert ", ".join(claims["verdict"][claims["claim"].str.startswith(claim)]) == verdicts


@pytest.mark.parametrize("study", ["rules", "contest"])
def test_06_the_trend_s_removal_more_than_halves_the_error(study):
    notebook("06", ["under half that of"])
    medians = read_table(f"montecarlo/{study}").filter(like="χ²").abs().median()
    assert medians["χ²λ (the paper's)"] < medians["χ²np"] / 2


def test_06_a_line_has_the_larger_lambda_and_two_panels_collapse():
    notebook("06", ["*smaller* $\\lambda$ in every panel", "S&P 500 in 1997 and 2000"])
    assert read_table("claims/lambda")["over_line"].between(0, 1).all()
    table = read_table("verdict")
    collapsed = table[(table["t2"] - table["tau"]).dt.days < 90]
    assert list(collapsed["series"] + collapsed["t2"].dt.strftime(" %Y")) == [
        "sp500 1997",
        "sp500 2000",
    ]


def test_09_quotes_the_agreement_with_the_published_curves():
    table = read_table("monitor/agreement").set_index(["market", "sign", "settings"])
    shanghai, bitcoin = table.loc["SSEC", "pos", "default"], table.loc["Bitcoin", "pos", "theirs"]
    falls, maximum = (
        table.loc["Bitcoin", "neg", "theirs"],
        table.loc["SSEC", "pos", "maximum error"],
    )
    for row in (shanghai, bitcoin):
        counts = f"{row['shared']} of their {row['their_signals']}"
        notebook("09", [f"correlation is {row['correlation']:.2f}", counts])
    notebook("09", [f"none of their {falls['their_signals']}", "no better than chance"])
    assert falls["shared"] == 0
    assert maximum["shared"] <= maximum["by_chance"]


def test_09_counts_its_episodes_and_its_dates():
    notebook("09", ["2% against 13%", "there are ten", "three began", "one in seventeen"])
    table = read_table("monitor/signals")
    assert list(table["share before a fall"][[3, 0]].round(2)) == [0.02, 0.13]
    episodes = table.groupby("signal")[["episodes before a fall", "episodes"]].sum()
    assert episodes.loc[["confidence ≥ 0.1", "confidence ≥ 0.02"]].to_numpy().tolist() == [
        [3, 10],
        [1, 17],
    ]
    notebook("09", ["most of 1987 and 1996–98", "2006–07 in Shanghai"])
    inside = []
    for name, years in (
        ("sp500", [1987, 1996, 1997, 1998]),
        ("ibovespa", []),
        ("ssec", [2006, 2007]),
    ):
        dates = read_table(f"monitor/{name}")
        inside.append(dates["tau"].between(dates["tau_earliest"], dates["tau_latest"]).mean())
        assert ((dates["p_value"] < 0.05).groupby(dates["t2"].dt.year).mean()[years] > 0.5).all()
    notebook("09", [f"only {min(inside):.0%} to {max(inside):.0%} of the dates"])
