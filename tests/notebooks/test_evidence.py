"""The facts in the text of notebooks 02, 06 and 13, against the committed results.

test_notebooks.py checks that a rerun gives those results.
"""

import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from lppls_core.replication import synthetic
from lppls_core.replication.store import read_table

ROOT = Path(__file__).parents[2]
SMALL, LARGE = synthetic.NOISE


def cells(number):
    return nbformat.read(next(ROOT.glob(f"notebooks/{number}_*")), 4).cells


def prose(number):
    return " ".join(cell.source for cell in cells(number) if cell.cell_type == "markdown")


def output(number, code):
    """What the one cell that holds this code printed and displayed."""
    (cell,) = (each for each in cells(number) if each.cell_type == "code" and code in each.source)
    return "\n".join(out.get("text") or out["data"]["text/plain"] for out in cell.outputs)


def real(protocol):
    return read_table("verdict").query("series != 'synthetic' and protocol == @protocol")


def exact(table):
    return int(sum(table["days_off"] == 0))


def last_step(name):
    return read_table(name).query("step == step.max()")


def test_02_builds_the_helper_s_series_and_its_steps_by_hand_give_the_package_s_result():
    assert "True" in output("02", "synthetic.drawn_bubble(seed)")
    by_hand, package = re.findall(r"τ = .*", output("02", "lam = dt @ chi2_np"))
    assert by_hand == package


def test_02_the_author_s_parameters_fit_the_drawing_about_as_well_as_any():
    author, swapped, fitted = read_table("drawing_residuals").itertuples()
    assert author.root_mean_square == pytest.approx(0.001, rel=0.01)
    assert 1 <= author.root_mean_square / fitted.root_mean_square < 1.01
    assert swapped.root_mean_square > 1.05 * author.root_mean_square
    assert abs(author.autocorrelation) < 2 / np.sqrt(600) < swapped.autocorrelation


def test_02_our_noise_misses_one_date_by_a_window_and_the_paper_s_points_none():
    ours, drawn = read_table("panels/synthetic_published"), last_step("drawing")
    assert sorted(ours["days_off"].abs()) == [0, 0, 0, 10]
    assert ours["lam_ratio"].between(1, 1.11).all()
    assert exact(drawn) == 4
    assert drawn["lam_ratio"].between(0.94, 1.06).all()
    months_early = (synthetic.DRAWN_START - drawn["tau"]).dt.days / 30.4
    assert list(months_early.agg(["min", "max"]).round()) == [1, 4]
    stated = read_table("panels/synthetic_stated")
    assert (exact(stated), stated["lam_ratio"].min() > 5) == (0, True)


def test_02_the_first_two_fits_are_held_by_the_bound_on_m():
    rows = [line.split()[1:] for line in output("02", "fitted.round").splitlines()[-4:]]
    years, m, omega = np.array(rows, dtype=float).T
    assert list(m[:2]) == [-10, -10]
    assert years[:2].min() > 2
    assert [*m[2:], *omega[2:]] == pytest.approx([0.75, 0.75, 6.2, 6.2], rel=0.1)


@pytest.mark.parametrize("seeds", [1, 20], ids=["02", "13"])
def test_large_noise_makes_one_protocol_early_and_the_other_late(seeds):
    published, stated = (
        read_table(name).query(f"seed < {seeds}").groupby(["noise", "cost", "t2"])["error"].median()
        for name in ("synthetic_errors", "synthetic_errors_stated")
    )
    assert published[SMALL, "χ²λ"].abs().max() <= 8
    assert stated[SMALL, "χ²λ"].abs().max() <= 14
    assert published[LARGE, "χ²λ"].between(-300, -60).all()
    assert stated[LARGE, "χ²λ"].between(250, 550).all()
    assert pd.concat([published, stated])[:, "χ²np"].between(250, 550).all()


def test_06_the_published_protocol_gives_15_dates_and_the_stated_one_none():
    published = real("published")
    sixteen = pd.concat([published, last_step("drawing")])
    assert f"{exact(sixteen)} of the paper's {len(sixteen)}" in prose("06")
    assert f"{exact(published)} of the {len(published)} real" in prose("06")
    assert (exact(published), real("stated")["matches_tau"].sum()) == (11, 0)
    assert exact(read_table("claims/literal").query("change == 'both'")) == 0
    (late,) = sixteen.query("days_off != 0").itertuples()
    assert (late.series, late.t2.year, late.days_off) == ("ibovespa", 2006, 10)
    (low,) = sixteen[~sixteen["lam_ratio"].between(0.94, 1.06)].itertuples()
    assert (low.series, low.t2.year, round(low.lam_ratio, 2)) == ("ssec", 2007, 0.89)


def test_06_and_13_scan_what_the_notebook_of_each_series_does():
    files = [f"panels/{name}_published" for name in ("sp500", "ibovespa", "ssec")]
    theirs = pd.concat(map(read_table, files))
    unchanged = read_table("choices").query("change == 'none (published)'")
    for table in (real("published"), last_step("ladder"), unchanged):
        assert list(table["tau"]) == list(theirs["tau"])
        assert list(table["lam"]) == pytest.approx(list(theirs["lam"]), rel=1e-3)


def test_06_the_curves_lie_ten_times_nearer_than_the_baseline():
    gaps = read_table("curve_gaps").set_index("series").loc["all"]
    assert gaps["points"] == len(read_table("curves"))
    assert f"{gaps['points']:,.0f} points" in prose("06")
    assert round(gaps["median_gap"], 2) == 0.01
    assert gaps["percentile_90"] < 0.105
    assert gaps["baseline_median_gap"] / gaps["median_gap"] == pytest.approx(10, rel=0.2)


def test_06_rescaling_explains_two_of_the_three_worst_panels():
    rows = re.findall(r"(\w+, \d{4})\S+ +(\S+) +(\S+) +(\d+)", output("06", "def rescaled"))
    found = {panel: (float(gap), int(above)) for panel, _, gap, above in rows}
    assert found == {
        "SSEC, 2007": (pytest.approx(0.001, abs=0.0015), 6),
        "IBovespa, 2004": (pytest.approx(0.001, abs=0.0015), 1),
        "SSEC, 2015": (pytest.approx(0.015, abs=0.0051), 0),
    }


def test_06_the_ladder_s_gains_before_and_after_our_own_matching():
    ladder = read_table("ladder_summary").set_index("change")
    is_matching = ladder["source"] == "our own matching"
    assert list(is_matching) == [False] * 8 + [True] * 4
    before, after = ladder[~is_matching].iloc[-1], ladder.iloc[-1]
    assert f"give {before['τ to the day']} of the 16" in prose("06")
    assert (after["τ to the day"], after["λ within 6%"]) == (15, 15)
    assert round(before["curve gap"] / after["curve gap"]) == 3
    first_exact = ladder.query("`τ to the day` > 0").iloc[0]
    assert first_exact["source"] == "the drawings"
    assert f"give {exact(read_table('ladder').query('step == 7'))} of the 12" in prose("13")


def test_scipy_gives_our_date_in_one_cell_and_in_every_panel():
    assert len(set(re.findall(r"τ = .*", output("06", "compiled = ")))) == 1
    checked = read_table("scipy")
    assert (len(checked), list(checked["tau_scipy"])) == (16, list(checked["tau"]))
    assert checked["lower"].sum() == 0 < checked["higher"].sum()


def test_13_wider_bounds_move_no_date_and_an_earlier_tc_mends_the_last():
    narrower, wider, earlier = (
        read_table("bounds").query(f"change.str.startswith('{word}')")
        for word in ("narrower", "wider", "earlier")
    )
    assert list(wider["tau"]) == list(real("published")["tau"])
    assert exact(narrower) < exact(wider) < exact(earlier) == 12


def test_13_the_choices_that_matter():
    table = read_table("choices")
    groups = table.assign(size=table["days_off"].abs()).groupby("change")
    score = groups.agg({"matches_tau": "sum", "size": "median", "lam_ratio": "median"})
    assert score["size"]["longest window of 1,600 rows"] > 365
    assert score["matches_tau"]["m 0.1–0.9, ω 6–13 as bounds"] > 6
    assert score["matches_tau"]["m 0.1–0.9, ω 6–13 by discarding"] < 6
    assert score["size"][["fit ln P", "time in rows, same span"]].max() < 7
    assert score["lam_ratio"]["time in rows, same span"] == pytest.approx(2, abs=0.3)


def test_06_no_common_longest_window_keeps_more_than_eight_dates():
    swept = read_table("longest_window")
    kept = (swept["days_off"].abs() <= 90).groupby(swept["longest_days"]).sum()
    assert list(kept.index) == list(range(400, 2401, 100))
    assert f"more than {kept.max()} of the 12" in prose("06")


@pytest.mark.parametrize("bubbles", ["idealised", "realistic"])
def test_06_the_regularised_cost_overtakes_the_plain_one_at_450_to_500_days(bubbles):
    errors = read_table("claims/ages").query("bubbles == @bubbles")
    medians = errors.pivot_table("median", "age", "method")
    wins = medians["χ²λ, origin"] < medians["χ²np"]
    assert not wins.loc[:450].any()
    assert wins.loc[500:].all()


def test_06_over_all_realistic_bubbles_the_method_is_level_with_a_constant_guess():
    table = read_table("claims/errors").set_index(["method", "bubbles", "age"])
    ours, guess = table.loc["χ²λ, origin"], table.loc["constant guess"]
    lead = guess["median"] - ours["median"]
    in_errors = (lead / np.hypot(guess["standard_error"], ours["standard_error"]))["realistic"]
    assert abs(in_errors["all"]) < 2 < min(in_errors["old"], -in_errors["young"])
    assert ours["median"]["idealised", "all"] < guess["median"]["idealised", "all"] / 2


def test_06_young_bubbles_are_dated_years_too_early():
    planted = pd.concat(read_table(f"montecarlo/{study}") for study in ("rules", "contest"))
    assert f"{len(planted):,} bubbles" in prose("06")
    assert planted.query("1599 - start <= 500")["χ²λ through the origin"].median() < -2 * 252


def test_06_the_printed_lambda_follow_volatility_a_quarter_below_random_walks():
    table = read_table("volatility")
    walks = table.query("prices == 'walk'")
    markets = table.query("prices == 'real'").drop(columns="lam").merge(read_table("published"))
    assert np.polyfit(np.log(markets["v"]), np.log(markets["lam"]), 1)[0] == pytest.approx(1, 0.2)
    ratio = (markets["lam"] / markets["v"]).median() / (walks["lam"] / walks["v"]).median()
    assert ratio == pytest.approx(0.75, abs=0.05)


def test_06_more_parameters_raise_lambda_on_noise_and_lower_it_on_walks_and_prices():
    panels, noise, walks = read_table("claims").query("claim.str.contains('overfit')")["number"]
    assert max(panels, walks) < 0.1 < 0.9 < noise
    medians = read_table("claims/lambda").groupby("series").median(numeric_only=True)
    assert all(medians["eight_over_line"] < medians["four_over_line"].clip(upper=1))


def test_06_every_verdict_follows_from_its_counts_by_the_stated_rule():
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
    assert not scored["test"].str.contains("model-labelled").any()


def test_06_leaves_no_claim_out_of_its_scorecard():
    code = "".join(cell.source for cell in cells("06") if cell.cell_type == "code")
    assert code.count(" = claim(") == len(read_table("claims/verdicts"))


@pytest.mark.parametrize(
    ("claim", "verdicts"),
    [
        ("χ²λ beats χ²np in the paper's", ["holds", "holds", "holds"]),
        ("χ²np has a plateau", ["holds", "fails"]),
        ("The first synthetic τ", ["holds"]),
        ("τ locks into", ["holds", "fails", "holds"]),
        ("A large λ", ["holds"]),
        ("λ tends to 0", ["holds", "fails"]),
        ("A vanishing λ", ["holds", "fails"]),
        ("The dates come from fits inside", ["fails", "fails"]),
        ("The dates are reasonable", ["holds", "in part", "fails"]),
    ],
)
def test_06_comments_on_the_verdicts_that_its_table_has(claim, verdicts):
    scored = read_table("claims").query("verdict != 'not scored'")
    assert list(scored["verdict"][scored["claim"].str.startswith(claim)]) == verdicts


def test_06_chance_and_trivial_rivals_do_as_well_as_it_says():
    shares = read_table("claims").set_index(["claim", "test"])["number"]
    real_panels, walks = shares["Scanning gives a hierarchy of bubbles"]
    assert walks == pytest.approx(real_panels, abs=0.1)
    ours, guess, _ = shares.filter(like="Old bubbles")
    assert guess > ours
    assert read_table("claims/dates")["scan_inside"].mean() == pytest.approx(0.5, abs=0.1)


def test_06_gives_the_age_that_the_bayesian_estimator_expects_and_the_simulator_s():
    priors = pytest.importorskip("lppls_tools.evidence.priors")
    median = priors.AGE[0].median  # as a multiple of a third of the scan
    ages = 1599 - read_table("montecarlo/contest")["start"]
    assert f"{median * 1600 / 3:.0f} trading days" in prose("06")
    assert f"is {ages.median():.0f}" in prose("06")


def test_06_names_the_exceptions():
    (match,) = read_table("claims/literal").query("change == 'both' and matches_tau").itertuples()
    assert (match.series, match.t2.year) == ("ibovespa", 2004)
    table = read_table("verdict")
    collapsed = table[(table["t2"] - table["tau"]).dt.days < 90]
    assert list(collapsed["series"] + collapsed["t2"].dt.strftime(" %Y")) == [
        "sp500 1997",
        "sp500 2000",
    ]
