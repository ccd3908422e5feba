"""The text of notebook 12, against the committed tables.

test_notebooks.py checks that a rerun of the notebook gives the tables in data/markets/summary/.
"""

from pathlib import Path

import nbformat
import pandas as pd

from lppls_core.replication.store import read_table
from lppls_tools.studies.markets.scoring import RUN_UP, TEST, flagged, flags

CELLS = nbformat.read(Path(__file__).parents[2] / "notebooks/12_real_markets.ipynb", 4).cells
TEXT = " ".join(cell.source for cell in CELLS if cell.cell_type == "markdown")
PRINTED = "".join(out.get("text", "") for cell in CELLS for out in cell.get("outputs", []))


def says(*phrases):
    assert [phrase for phrase in phrases if phrase not in TEXT] == []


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
    says(
        f"finds {found[TEST]} of the {daily['booms'][TEST]}",
        f"It flags {found[TEST]} of {daily['booms'][TEST]} great booms",
        f"finds {found[TEST]} peaks while flagging {share:.0%} of all dates",
        f"PSY at its best also finds {best_psy(found)}, and the run-up finds {found[RUN_UP]}",
    )
    assert f"hold {found[RUN_UP]} peaks" in PRINTED
    assert abs(daily["gap"][RUN_UP]) < daily["gap_error"][RUN_UP]  # "could well be chance"
    found, shares = monthly["found"], monthly["dates_flagged"]
    walks = "PSY at 5%, random walks"
    says(
        f"finds {found[TEST]} of {monthly['booms'][TEST]}, and the run-up {found[RUN_UP]}",
        percent(-monthly["gap"][RUN_UP], monthly["gap_error"][RUN_UP]),
        f"PSY finds {found[walks]} there",
        f"flags {shares[walks]:.0%} of dates to the test's {shares[TEST]:.0%}",
        f"it finds at most {best_psy(found[~found.index.str.contains('5%')])}",
    )


def test_the_misses_by_name():
    peaks = read_table("markets/peaks")
    missed = peaks[~flagged(peaks)]
    daily = missed[missed["group"] == "daily"]
    says("Dow in 1929, the S&P 500 in 2000, IBovespa in 1997, 2000 and 2008, and oil in 1990 and")
    assert named(daily) == [
        *["S&P 500 2000", "IBovespa 1997", "IBovespa 2000", "IBovespa 2008"],
        *["Dow 1929", "Oil 1990", "Oil 2008"],
    ]
    says("three of the misses: the Dow in 1929, the S&P 500 in 2000 and oil in 2008")
    assert named(daily[daily["longer_p_value"] < 0.05]) == ["S&P 500 2000", "Dow 1929", "Oil 2008"]
    says("gold in 1980", "No market of house prices")
    assert "Gold bullion 1980" in named(missed)
    assert set(peaks["group"]) == {"daily", "monthly"}


def test_the_paper_s_panels():
    panels = read_table("markets/panels")
    counts = flags(panels, read_table("markets/daily_dates")).sum()
    says(
        f"flags {counts[TEST]} of the 12, which is more than any rival",
        f"p-values are at most {panels['p_value'].max():g}",
        f"after {panels['crash'].sum()} of the 12",
        "the S&P 500 in 2000, and IBovespa in 2000, 2006 and 2007",
    )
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
    says(
        f"{dates['cases'][TEST]} random dates",
        f"flags {percent(*dates.loc[TEST, ['share', 'error']], 1)}%",
        f"it is {percent(*dates.loc[f'{TEST}, for a rise or a fall', ['share', 'error']], 1)}%",
        f"flag {rivals.min():.0%} to {rivals.max():.0%} of the shuffled dates",
        f"{table['share']['peak', TEST]:.0%} of the booms that shuffling made",
        f"against {booms['found'][TEST] / booms['booms'][TEST]:.0%} of the real ones",
    )


def test_what_follows_a_flag():
    table = summary("crashes", "group", "outcome", "dates")
    shares = table.apply(lambda row: percent(row["value"], row["error"]), axis=1)["daily", "crash"]
    gaps = table.apply(lambda row: percent(row["gap"], row["gap_error"]), axis=1)
    says(
        f"{shares['flagged']}% of flagged dates, {shares['all']}% of all dates",
        f"{shares['equal run-up']}% of dates with an equal run-up",
        f"matters is {gaps['daily', 'crash', 'equal run-up']} points",
        f"{gaps['daily', 'crash', 'equal run-up, same market']} within the same market",
        f"{gaps['daily', 'loss', 'equal run-up']} points for a loss",
        f"{gaps['monthly', 'crash', 'equal run-up']} for a crash in the monthly",
        "adds nothing measurable",
    )
    matched = table[table.index.get_level_values("dates").str.startswith("equal")]
    assert (matched["gap"] < 2 * matched["gap_error"]).all()


def test_the_steps_by_hand_give_the_helpers_results():
    table = summary("crashes", "group", "outcome", "dates").loc["daily", "crash"]
    assert f"{table['value']['equal run-up']:.0%} of unflagged dates" in PRINTED
    assert f"Standard error: {table['error']['flagged']:.2f}" in PRINTED
    area = summary("areas", "in", "method")["value"]["US industries", RUN_UP]
    assert f"an area of {area:.2f}" in PRINTED


def test_the_areas_under_the_roc_curve():
    table = summary("areas", "in", "method")
    texts = table.apply(lambda row: f"{row['value']:.2f} ± {row['error']:.2f}", axis=1)
    industries, daily = texts["US industries"], texts["Daily markets"]
    rows = table.loc["US industries"]
    says(
        f"Its area is {industries[RUN_UP]}, against {industries[TEST]} for the test",
        f"{industries[rows['value'].filter(like='PSY').idxmax()]} for PSY at its best",
        f"{industries['Confidence indicator']} for the confidence indicator",
        f"{industries['Nearness of tc']} for the nearness",
        f"lead over the test, {rows['gap'][TEST]:.2f} ± {rows['gap_error'][TEST]:.2f}",
        f"at {daily['PSY statistic']}, where the test has {daily[TEST]}",
    )
    assert list(rows.index[rows["value"] - 2 * rows["error"] > 0.5]) == [RUN_UP]


def test_the_unplanned_count():
    doubled, run_ups = (
        table.groupby(flagged(table))["crash"].agg(["sum", "size"])
        for table in (read_table("markets/doubled"), read_table("markets/run_ups"))
    )
    says(
        "{} of {} flagged dates".format(*doubled.loc[True]),
        "{} of the {} others".format(*doubled.loc[False]),
        "{} of their {} flagged run-ups".format(*run_ups.loc[True]),
    )


def test_how_long_flags_last_and_how_often_the_range_holds():
    table = read_table("markets/quoted").set_index("measure")
    texts = pd.Series(map(percent, table["share"], table["error"]), table.index)
    holds = "tc_range holds the peak"
    says(
        f"{texts['weak flag gone']}% of the weak flags",
        f"none of the {table['cases']['strong flag gone']} strong ones",
        f"{texts[holds]}% of {table['cases'][holds]} cases",
        f"holds the peak in {texts['fixed range holds the peak']}%",
        f"only {table['share']['flag has a tc_range']:.0%} of flags",
    )
    assert table["count"]["strong flag gone"] == 0
    assert table["count"]["peak after tc_range"] > table["count"]["peak before tc_range"]
