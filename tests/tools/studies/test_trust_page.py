"""The figures in docs/trust.md and in the text of notebooks 08 and 10, against the saved tables."""

import nbformat
import pandas as pd

from lppls_core.replication import store
from lppls_tools.studies import simulate, trust

PAGE = " ".join((store.root() / "docs" / "trust.md").read_text(encoding="utf-8").split())
CONTEST, UNUSUAL, HOUSING = (
    store.read_table(f"montecarlo/{name}") for name in ("contest", "unusual", "housing")
)
PAPER = "χ²λ (the paper's)"


def share(flags):
    return f"{100 * flags.mean():.0f} ± {100 * trust.share_error(flags):.0f}%"


def median(values):
    return f"{values.median():.0f} ± {trust.median_error(values):.0f}"


def missing(quoted, text=PAGE):
    return [words for words in quoted if words not in text]


def notebook(number):
    cells = nbformat.read(next(store.root().glob(f"notebooks/{number}_*")), 4).cells
    return " ".join(cell.source for cell in cells if cell.cell_type == "markdown")


def error_rows():
    columns = [
        trust.error_table(["bubble"], ["contest"])["all"],
        trust.error_table(["kind"], ["unusual"])[list(simulate.UNUSUAL)],
        trust.error_table(["sampling"], ["housing"])[list(simulate.SAMPLINGS)],
        trust.error_table(["sampling"], ["nominal"])["all"],
        trust.error_table(["noise"], ["rules"])["all"],
    ]
    return [f"| {' | '.join(row)} |" for row in pd.concat(columns, axis=1).dropna().itertuples()]


def interval_rows():
    groups = {"The sixteen families": CONTEST}
    groups |= {f"{k.capitalize()} bubbles": UNUSUAL.query("kind == @k") for k in simulate.UNUSUAL}
    for (sampling, momentum), rows in HOUSING.groupby(["sampling", "momentum"]):
        groups[f"House prices, {sampling}, momentum {momentum:g}"] = rows
    groups["House prices with inflation"] = store.read_table("montecarlo/nominal")
    for name, rows in groups.items():
        rules = ["", "constant guess"] + ["crude whitening"] * ("momentum" in rows)
        scored = [trust.held(rows, rule) for rule in rules]
        cells = [f"{share(each['held'])}, {each['width'].median():.0f}" for each in scored]
        yield f"| {name} | {' | '.join(cells)} |"


def test_the_two_tables():
    assert missing([*error_rows(), *interval_rows()]) == []


def test_the_coverage_in_the_text():
    families = trust.held(CONTEST).groupby(["bubble", "lead_in"])["held"]
    assert families.mean().idxmin() == ("explosive AR(1)", "earlier crash")
    smoothest = trust.held(HOUSING.query("momentum == 0.9"), "without momentum")
    flags = families.get_group(families.mean().idxmin()), trust.held(HOUSING)["held"]
    assert missing(f"{share(f)}" for f in (*flags, smoothest["held"])) == []


def test_the_range_for_the_critical_time():
    given, t2 = CONTEST.dropna(), simulate.ROWS - 1
    ahead = t2 - (given["start"] + given["likelihood"])
    quoted = [
        f"for {share(CONTEST.dropna(subset='critical')['soonest'].notna())} of the LPPLS",
        f"{share(given['critical'].between(given['soonest'], given['latest']))} of those",
        f"width of {median(given['latest'] - given['soonest'])}",
        f"{share(given['critical'] <= t2 + ahead)}, at {median(ahead)}",
    ]
    assert missing(quoted) == []


def test_what_the_fit_adds():
    errors = trust.error_table(["noise"], ["rules"]).loc[["likelihood", "without LPPLS"]]
    quoted = ["{} rows with the fits and {} without".format(*errors["white"])]
    assert missing([*quoted, "{} against {}".format(*errors["persistent"])]) == []


def test_the_real_panels():
    panels = store.read_table("trust/panels")
    ours, stated = (panels[["recommended_moves", "stated_moves"]] < 183).sum()
    found, by_psy = (panels[["p_value", "psy_p_value"]] <= 0.05).sum()
    assert missing([f"in {ours} of the paper's 12", f"protocol's in {stated} "]) == []
    quoted = [f"in {found} of the 12 panels", f"standard test in {by_psy}.", "in three panels"]
    assert (missing(quoted, notebook("08")), 12 - ours) == ([], 3)


def test_the_six_well_known_bubbles():
    table = store.read_table("trust/episodes").set_index("series")
    ours, theirs = (
        table[rule].between(table["earliest"], table["latest"]).sum()
        for rule in ("likelihood", PAPER)
    )
    assert missing([f"range for {ours} of them", f"rule's for {theirs}."]) == []
    assert pd.to_datetime(table.loc["nasdaq", ["likelihood", "earliest"]]).diff().max().days == 70
    assert ((table["first"] < table["latest"]) & (table["last"] > table["earliest"])).all()
    assert missing(["ten weeks too early", "overlaps all six"], notebook("10")) == []
