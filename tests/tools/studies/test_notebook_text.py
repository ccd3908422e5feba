"""What the text of notebooks 08, 09 and 10 says, against the committed tables."""

import pandas as pd
import pytest
from prose import quotes

from lppls_core.replication import store
from lppls_tools.studies import simulate, trust
from lppls_tools.studies.trust import BAYESIAN, GUESS, ORIGIN, STATED

CONTEST = trust.read("contest")
UNUSUAL = trust.read("unusual")
HOUSING = trust.read("housing")
AGE = simulate.ROWS - 1 - CONTEST["start"]
STANDARD = ["Harvey–Leybourne–Sollis", "Pang–Du–Chong"]
YEAR = pd.Timedelta(days=365.25)


def medians(table, *by):
    errors = table[list(trust.RULES.values())].abs()
    return errors.groupby([table[name] for name in by]).median() if by else errors.median()


def real_panels():
    table = store.read_table("trust/panels").set_index(["series", "t2"])
    return table.astype({"first": "datetime64[s]", "last": "datetime64[s]"})


def monitored(series):
    return store.read_table(f"monitor/{series}").set_index("t2")


def test_08_counts_the_panels_that_each_test_finds():
    table = real_panels()
    ours, standard = (table[["p_value", "psy_p_value"]] <= 0.05).sum()
    quotes(
        "08", "standard test", ours, len(table), standard, "five", "eight", "three", "two", "three"
    )
    assert table["p_value"].between(0.01, 0.05, "right").sum() == 5
    quotes("08", "misses", "four", "three")
    patterns = table["pattern"][table["p_value"] <= 0.05].value_counts()
    assert patterns.to_dict() == {"accelerating": 3, "faster": 2, "recovery": 3}
    missed = table[table["p_value"] > 0.05].reset_index()
    assert missed["rise"].min() > 0.5
    assert list((missed["t2"] - missed["tau"]) / YEAR > 800 / 250) == [True, False, True, True]


def test_08_every_panel_has_several_starts_that_persist():
    dates = store.read_table("trust/persistent_dates").groupby(["series", "t2"])["tau"]
    assert (len(dates), dates.size().min()) == (12, 2)
    assert ((dates.max() - dates.min()) / YEAR > 2).mean() > 0.5


def test_08_counts_the_dates_that_move_and_measures_the_intervals():
    table = real_panels()
    quotes("08", "steadier", "three", "five", "two", "SSEC", 2000)
    quotes("08", "median width", "three years")
    assert list((table[["recommended_moves", "stated_moves"]] >= 183).sum()) == [3, 5]
    moved = table[table["recommended_moves"] >= 183].reset_index()
    assert list((moved["t2"] - moved["tau"]) / YEAR > 1200 / 247) == [True, True, False]
    assert list(moved.iloc[-1][["series", "t2"]]) == ["ssec", pd.Timestamp("2000-08-01")]
    years = (table["last"] - table["first"]) / YEAR
    assert 3 < years.median() < 4
    assert years["ssec", "2009-07-01"] < 0.6


@pytest.mark.parametrize(
    ("words", "series", "t2", "tau"),
    [
        ("spring of 2003", "sp500", ("2005-09-09", "2008-02"), ("2003-03-21", "2003-06-21")),
        ("April and June 2004", "ibovespa", ("2007-02-22", "2008-07-11"), ("2004-04", "2004-07")),
        ("March 1997", "ssec", ("2002", "2002"), ("1997-03", "1997-04")),
        ("autumn of 2009", "ssec", ("2012-02", "2013-11"), ("2009-09-21", "2009-12")),
    ],
)
def test_09_names_starts_that_keep_their_date(words, series, t2, tau):
    quotes("09", "start stays", words)
    dates = monitored(series)["tau"].loc[slice(*t2)]
    assert len(dates) > 20
    assert dates.between(*tau).all()


def test_09_says_how_often_the_date_means_little():
    at_an_end = monitored("sp500")["cautions"].str.contains("at an end")
    quotes("09", "end of the scan", "a third", "1997–99")
    assert at_an_end.mean() == pytest.approx(1 / 3, abs=0.03)
    assert at_an_end.loc["1997":"1999"].mean() > 0.5
    tables = map(monitored, ("sp500", "ibovespa", "ssec"))
    inside = [t["tau"].between(t["tau_earliest"], t["tau_latest"]).mean() for t in tables]
    quotes("09", "purple band", f"{min(inside):.0%}", f"{max(inside):.0%}")


def test_09_names_the_years_that_the_test_flags():
    quotes("09", "flags", 1987, "1996–98", "2006–07", 2000)
    shares = {}
    for series in ("sp500", "ssec"):
        table = monitored(series)
        flagged = (table["p_value"] <= 0.05) & (table["direction"] == "rise")
        shares[series] = flagged.groupby(table.index.year).mean()
    assert shares["sp500"][[1987, 1996, 1997, 1998]].min() > 0.5
    assert shares["ssec"][[2006, 2007]].min() > 0.5
    assert shares["sp500"][2000] == 0


def test_09_gives_both_p_values_of_the_last_day_of_1999():
    here = monitored("sp500")["p_value"]["1999-12-31"]
    there = real_panels()["p_value"]["sp500", "2000-01-01"]
    quotes("09", "31 December 1999", f"{here:.3f}", f"{there:.3f}")


def test_09_quotes_the_agreement_with_the_published_curves():
    table = store.read_table("monitor/agreement").set_index(["market", "sign", "settings"])
    for key in (("SSEC", "pos", "default"), ("Bitcoin", "pos", "theirs")):
        row = table.loc[key]
        quotes(
            "09", "correlation", f"{row['correlation']:.2f}", row["shared"], row["their_signals"]
        )
    falls = table.loc["Bitcoin", "neg", "theirs"]
    maximum = table.loc["SSEC", "pos", "maximum error"]
    quotes("09", "Bitcoin", "none", falls["their_signals"])
    assert falls["shared"] == 0
    assert maximum["shared"] <= maximum["by_chance"]


def test_09_counts_the_falls_after_signals():
    table = store.read_table("monitor/signals")
    shares = table.pivot(index="series", columns="signal", values="share before a fall")
    strong = shares["confidence ≥ 0.1"]
    base = shares["any date (base rate)"]
    quotes("09", "base rate", "three quarters", f"{strong['sp500']:.0%}", f"{base['sp500']:.0%}")
    assert strong[["ibovespa", "ssec"]].min() >= 0.75
    assert list(base[["ibovespa", "ssec"]]) == pytest.approx([1 / 3, 1 / 3], abs=0.03)
    quotes("09", "episodes", "ten", "three", "one", "seventeen")
    episodes = table.groupby("signal")[["episodes before a fall", "episodes"]].sum()
    assert list(episodes.loc["confidence ≥ 0.1"]) == [3, 10]
    assert list(episodes.loc["confidence ≥ 0.02"]) == [1, 17]


def test_10_quotes_the_median_errors():
    error = medians(CONTEST)
    quotes("10", "origin", f"{error[ORIGIN]:.0f}", f"{error[STATED]:.0f}")
    quotes("10", "closest", f"{error[BAYESIAN]:.0f}")
    assert error.idxmin() == BAYESIAN
    assert error[BAYESIAN] < error[ORIGIN] / 3
    assert error[STATED] < error["χ²np"] / 2  # the figure's title
    margin = 2 * trust.median_error(CONTEST[ORIGIN].abs())
    assert abs(error[ORIGIN] - error[GUESS]) < margin < error[STATED] - error[GUESS]


def test_10_says_where_each_rule_wins():
    families = medians(CONTEST, "bubble", "lead_in")
    assert len(families) == 16
    assert (families[BAYESIAN] < families[[STATED, ORIGIN, GUESS]].min(axis=1)).all()
    explosive = medians(CONTEST, "bubble").loc["explosive AR(1)"]
    assert explosive[STANDARD].max() < explosive[BAYESIAN]
    assert medians(CONTEST, "lead_in").loc["mirrored"].idxmin() == "lowest price"

    kinds = medians(UNUSUAL, "kind")
    quotes("10", "steep", f"{kinds.loc['steep', BAYESIAN]:.0f}", "lowest price", "Pang–Du–Chong")
    assert kinds.loc["steep"].idxmin() == BAYESIAN
    closer = kinds.columns[kinds.loc["very old"] < kinds.loc["very old", BAYESIAN]]
    assert set(closer) == {"lowest price", "Pang–Du–Chong", ORIGIN}


def test_10_says_that_the_paper_s_claim_reverses_for_young_bubbles():
    wins = CONTEST[STATED].abs() < CONTEST["χ²np"].abs()
    younger, older = wins.groupby(AGE > 600).mean()
    quotes("10", "younger", f"{older:.0%}", f"{younger:.0%}")


def test_10_quotes_the_coverage():
    held = trust.holds(CONTEST, BAYESIAN)
    kinds = trust.holds(UNUSUAL, BAYESIAN).groupby(UNUSUAL["kind"]).mean()
    quotes("10", "coverage", *(f"{x:.0%}" for x in (held.mean(), *kinds[["young", "very old"]])))
    smoothest = HOUSING[HOUSING["autocorrelation"] == 0.9]
    quotes("10", "ignores", f"{trust.holds(smoothest, 'ignoring autocorrelation').mean():.0%}")
    given = CONTEST.dropna(subset=["critical", "soonest"])
    held = given["critical"].between(given["soonest"], given["latest"])
    quotes("10", "tc_range", f"{held.mean():.0%}")


def test_10_says_that_the_lppls_fit_matters_only_with_white_noise():
    noises = dict(list(trust.read("rules").groupby("noise")))
    ratios = [
        table["without LPPLS"].abs().median() / table[BAYESIAN].abs().median()
        for table in (noises["white"], noises["persistent"], CONTEST, UNUSUAL, HOUSING)
    ]
    assert ratios[0] > 100
    assert ratios[1:] == pytest.approx([1] * 4, abs=0.1)


def test_10_quotes_the_power_and_the_false_alarms():
    table = trust.read("test_power")
    flagged = table[["p_value", "psy_p_value"]] <= 0.05
    ours, standard = flagged.mean()
    quotes("10", "standard test", f"{ours:.0%}", f"{standard:.0%}")
    families = flagged.groupby([table["bubble"], table["lead_in"]]).mean()
    assert (families["p_value"] > families["psy_p_value"]).all()

    markets = trust.read("test_false_alarms").groupby("kind")[["series", "test", "psy"]].sum()
    noisy = markets.loc["autocorrelation 0.9, plus noise"]
    others = markets.drop(noisy.name)
    quotes("10", "no bubble", "eleven")
    quotes("10", "measurement error", f"{noisy['test'] / noisy['series']:.0%}")
    assert len(markets) == 11
    assert (others["test"] / others["series"]).max() < 0.06
    _, ours, standard = others.sum() / others["series"].sum()
    quotes("10", "standard test", f"{standard:.1%}", f"{ours:.1%}")


def test_10_quotes_the_two_dates_for_shanghai_in_2009():
    key = ("ssec", "2009-07-01")
    ours = store.read_table("trust/episodes").set_index(["series", "t2"]).loc[key]
    printed = store.read_table("published").set_index(["series", "t2"]).loc[key, "tau"]
    stated = pd.Timestamp(ours.rename(trust.RULES)[STATED])
    quotes("10", "SSEC in 2009", f"{stated:%B %Y}", f"{printed:%B %Y}")
