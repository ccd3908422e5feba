"""The text of notebook 12, against the committed tables.

test_notebooks.py checks that a rerun of the notebook gives the tables in data/markets/summary/.
"""

import pandas as pd
from prose import cells, quotes

from lppls_core.replication.store import read_table
from lppls_tools.studies.markets.scoring import RUN_UP, TEST, flagged, flags

PRINTED = "".join(out.get("text", "") for cell in cells("12") for out in cell.get("outputs", []))


def summary(name, *keys):
    return read_table(f"markets/summary/{name}").set_index(list(keys)).sort_index()


def percent(value, error, digits=0):
    return f"{100 * value:.{digits}f} ± {100 * error:.{digits}f}".replace("-", "−")


def best_psy(column):
    return column.filter(like="PSY").max()


def named(rows):
    return list(rows["market"] + rows["t2"].dt.strftime(" %Y"))


def test_the_booms_that_each_method_finds():
    table = summary("booms", "group", "method")
    daily, monthly = table.loc["daily"], table.loc["monthly"]
    found, share = daily["found"], daily["dates_flagged"][TEST]
    quotes("12", "misses", found[TEST], daily["booms"][TEST])
    quotes("12", "great booms", found[TEST], daily["booms"][TEST], f"{share:.0%}")
    quotes("12", "ties", found[TEST], f"{share:.0%}", best_psy(found), found[RUN_UP])
    assert f" {found[RUN_UP]} peaks" in PRINTED
    assert abs(daily["gap"][RUN_UP]) < daily["gap_error"][RUN_UP]  # "could well be chance"
    found, shares = monthly["found"], monthly["dates_flagged"]
    walks = "PSY at 5%, random walks"
    lead = percent(-monthly["gap"][RUN_UP], monthly["gap_error"][RUN_UP])
    quotes("12", "monthly", found[TEST], monthly["booms"][TEST], found[RUN_UP], lead)
    matched = best_psy(found[~found.index.str.contains("5%")])
    quotes("12", "PSY", found[walks], f"{shares[walks]:.0%}", f"{shares[TEST]:.0%}", matched)


def test_the_misses_by_name():
    peaks = read_table("markets/peaks")
    missed = peaks[~flagged(peaks)]
    daily = missed[missed["group"] == "daily"]
    quotes("12", "misses", "Dow", 1929, "S&P 500", 2000, "IBovespa", 1997, 2000, 2008, 1990, 2008)
    assert named(daily) == [
        *["S&P 500 2000", "IBovespa 1997", "IBovespa 2000", "IBovespa 2008"],
        *["Dow 1929", "Oil 1990", "Oil 2008"],
    ]
    quotes("12", "second p-value", "three", "Dow", 1929, "S&P 500", 2000, "oil", 2008)
    assert named(daily[daily["longer_p_value"] < 0.05]) == ["S&P 500 2000", "Dow 1929", "Oil 2008"]
    quotes("12", "misses", "gold", 1980)
    assert "Gold bullion 1980" in named(missed)
    assert set(peaks["group"]) == {"daily", "monthly"}


def test_the_paper_s_panels():
    panels = read_table("markets/panels")
    counts = flags(panels, read_table("markets/daily_dates")).sum()
    quotes("12", "rival", counts[TEST], 12, f"{panels['p_value'].max():g}", panels["crash"].sum())
    quotes("12", "misses", "S&P 500", 2000, "IBovespa", 2000, 2006, 2007)
    assert counts[TEST] > counts.drop(TEST).max()
    missed = ["S&P 500 2000", "IBovespa 2000", "IBovespa 2006", "IBovespa 2007"]
    assert named(panels[~flagged(panels)]) == missed


def test_the_false_alarms():
    table = summary("shuffled", "at", "method")
    dates = table.loc["date"]
    booms = summary("booms", "group", "method").loc["daily"]
    equals = booms.index[booms["found"] == booms["found"][TEST]].drop(TEST)
    rivals = dates["share"][equals]
    assert len(rivals) == 3
    quotes("12", "random dates", dates["cases"][TEST])
    both = dates.loc[[TEST, f"{TEST}, for a rise or a fall"]]
    alarms = [percent(row.share, row.error, 1) for row in both.itertuples()]
    quotes("12", "shuffled dates", *alarms, f"{rivals.min():.0%}", f"{rivals.max():.0%}")
    real = booms["found"][TEST] / booms["booms"][TEST]
    quotes("12", "shuffling", f"{table['share']['peak', TEST]:.0%}", f"{real:.0%}")


def test_what_follows_a_flag():
    table = summary("crashes", "group", "outcome", "dates")
    shares = table.apply(lambda row: percent(row["value"], row["error"]), axis=1)["daily", "crash"]
    gaps = table.apply(lambda row: percent(row["gap"], row["gap_error"]), axis=1)
    quotes(
        "12",
        "equal run-up",
        *shares[["flagged", "all", "equal run-up"]],
        gaps["daily", "crash", "equal run-up"],
        gaps["daily", "crash", "equal run-up, same market"],
        gaps["daily", "loss", "equal run-up"],
        gaps["monthly", "crash", "equal run-up"],
    )
    matched = table[table.index.get_level_values("dates").str.startswith("equal")]
    assert (matched["gap"] < 2 * matched["gap_error"]).all()


def test_the_steps_by_hand_give_the_helpers_results():
    table = summary("crashes", "group", "outcome", "dates").loc["daily", "crash"]
    assert f"{table['value']['equal run-up']:.0%} of unflagged" in PRINTED
    assert f"error: {table['error']['flagged']:.2f}" in PRINTED
    area = summary("areas", "in", "method")["value"]["US industries", RUN_UP]
    assert f"area of {area:.2f}" in PRINTED


def test_the_areas_under_the_roc_curve():
    table = summary("areas", "in", "method")
    texts = table.apply(lambda row: f"{row['value']:.2f} ± {row['error']:.2f}", axis=1)
    industries, daily = texts["US industries"], texts["Daily markets"]
    rows = table.loc["US industries"]
    psy = rows["value"].filter(like="PSY").idxmax()
    methods = [RUN_UP, TEST, psy, "Confidence indicator", "Nearness of tc"]
    lead = f"{rows['gap'][TEST]:.2f} ± {rows['gap_error'][TEST]:.2f}"
    quotes("12", "industries", *industries[methods], lead)
    quotes("12", "daily markets", daily["PSY statistic"], daily[TEST])
    assert list(rows.index[rows["value"] - 2 * rows["error"] > 0.5]) == [RUN_UP]


def test_the_unplanned_count():
    doubled, run_ups = (
        table.groupby(flagged(table))["crash"].agg(["sum", "size"])
        for table in (read_table("markets/doubled"), read_table("markets/run_ups"))
    )
    quotes("12", "doubled", *doubled.loc[True], *doubled.loc[False], *run_ups.loc[True])


def test_how_long_flags_last_and_how_often_the_range_holds():
    table = read_table("markets/quoted").set_index("measure")
    texts = pd.Series(map(percent, table["share"], table["error"]), table.index)
    holds = "tc_range holds the peak"
    quotes("12", "weak flags", texts["weak flag gone"], "none", table["cases"]["strong flag gone"])
    fixed = texts["fixed range holds the peak"]
    given = f"{table['share']['flag has a tc_range']:.0%}"
    quotes("12", "next peak", texts[holds], table["cases"][holds], fixed, given)
    assert table["count"]["strong flag gone"] == 0
    assert table["count"]["peak after tc_range"] > table["count"]["peak before tc_range"]
