"""Every column, key and row of a generated panel is used or reported, from a file and a frame.

An account only shows that each thing has a reason, and a misreading has reasons too: a second
column of dates is "other dates", and a row of flagged prices is "without prices". So these
tests know what they planted, and check both the series and that each reason is the true one.
"""

from itertools import cycle

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

import lppls_tools as lt
from lppls_tools.reader.headers import Column
from lppls_tools.series import named_series

AWKWARD = [
    *("LOW", "OPEN", "NAV", "HIGH", "SON", "DAY", "TIME", "TS", "RIC", "VOL", "SLOT", "C", "O"),
    *("Close", "Low", "Price", "Volume", "Month", "Code", "Status", "Quillville, ID", "Area code"),
    *(
        "Rice 5%",
        "% Arabica",
        "Close Brothers",
        "Open Text",
        "Gold Price",
        "High Yield",
        "XU12_2031",
    ),
    *("Food / drink", "Côte d'Aland", "上证指数", 'The "A" shares', "7203", "May", "Total"),
]
PLAIN = ["Zorbia", "QUIL", "Fennel Falls, WA", "Marlwood", "FENN"]
DATES = pd.date_range("2011-01-01", periods=60, freq="MS", name="Date", unit="us")


def wide(panel):
    return panel.reset_index()


def across(panel):
    return panel.rename(index=lambda day: f"{day:%Y-%m}").T.rename_axis("Name").reset_index()


def long(panel):
    return panel.reset_index(names="When").melt("When", var_name="Name", value_name="hpi")


def long_by_date(panel):
    return long(panel).sort_values("When", kind="stable")


def names_once(panel):
    table = long(panel)
    return table.assign(Name=table["Name"].mask(table["Name"].duplicated()))


def dates_once(panel):
    table = long_by_date(panel)
    return table.assign(When=table["When"].mask(table["When"].duplicated()))


def years_once(panel):
    parts = {"Year": pd.array(DATES.year, "Int64"), "Mon": DATES.strftime("%b")}
    parts["Year"][DATES.month > 1] = pd.NA
    return pd.concat([pd.DataFrame(parts), panel.reset_index(drop=True)], axis=1)


LAYOUTS = [wide, across, long, long_by_date, names_once, dates_once, years_once]


@st.composite
def panels(draw):
    """Independent random walks, of which at most half have awkward names. Some have holes."""
    awkward = draw(st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=4, unique=True))
    names = draw(st.permutations([*awkward, *PLAIN[: len(awkward) + 1]]))
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    level, places = draw(st.sampled_from([(50, 2), (2000, 2), (200_000, 0)]))
    walks = level * np.exp(rng.normal(0, 0.03, (len(DATES), len(names))).cumsum(axis=0))
    panel = pd.DataFrame(walks.round(places), DATES, names)
    panel.iloc[: draw(st.integers(0, 20)), -1] = np.nan
    panel.iloc[30 : 30 + draw(st.integers(0, 2)), 0] = 0
    return panel


def with_extras(table, extras):
    flags = np.arange(len(table)) % 7 == 3
    columns = {"Unit": "USD", "OBS_FLAG": np.where(flags, "p", ""), "revised": flags.astype(int)}
    return table.assign(**{name: columns[name] for name in extras})


seeded = settings(
    max_examples=8,
    phases=[Phase.generate],
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@seeded
@given(panel=panels(), extras=st.sets(st.sampled_from(["Unit", "OBS_FLAG", "revised"])))
def test_everything_is_used_or_reported(tmp_path, layout, panel, extras):
    table = with_extras(layout(panel), sorted(extras))
    table.to_csv(path := tmp_path / "p.csv", index=False)
    from_file = lt.read_many(path)
    priced = panel > 0
    for found in (from_file, named_series(table), named_series(pd.read_csv(path))):
        assert list(found) == list(panel)
        for name, closes in found.items():
            assert closes.dropna().to_dict() == panel[name][priced[name]].to_dict()

        (account,) = found.accounts
        assert account["series"] == list(panel)
        assert {name for names in account["left_out"].values() for name in names} == extras
        by_date = layout in (wide, across, years_once)
        assert account["rows"] == (len(panel) if by_date else panel.size)
        rows_used = priced.any(axis=1).sum() if by_date else priced.sum(axis=None)
        assert account["rows"] - sum(account["rows_left_out"].values()) == np.sum(rows_used)
        zeros = {name: count for name, count in (panel == 0).sum().items() if count}
        assert {k: sum(v.values()) for k, v in account["prices_left_out"].items()} == zeros
        assert account["cautions"] == []

    name = panel.columns[0]
    for keyword in ("column", "symbol"):
        assert lt.read_prices(path, **{keyword: name}).equals(from_file[name])


def side_by_side(panel):
    """Each series has its own dates, under a heading of its own, and none for its gaps."""
    headings = cycle(["Date", "As of", "", "Observed"])
    pairs = [cells.dropna().rename_axis(next(headings)).reset_index() for _, cells in panel.items()]
    return pd.concat(pairs, axis=1)


def with_rates(panel, heading):
    """Add the growth of two series. Under a name that says so, it may stay above zero."""
    growth = 100 * panel.iloc[:, :2].where(panel > 0).pct_change(fill_method=None)
    rates = (growth if heading == "G1" else growth + 20).round(2)
    return rates.set_axis([f"{heading} {k}" for k in "ab"], axis=1)


def with_flags(cells, flag):
    return cells.map(lambda price: f"{price:.2f}{flag}", na_action="ignore")


FOOTNOTES = ["From January 2016 it covers {} towns.", "Base 100; December 2016; {}", "{} in 2017"]


@pytest.mark.slow
@pytest.mark.parametrize("layout", [wide, across, long, long_by_date, side_by_side])
@settings(seeded, max_examples=16)
@given(
    panel=panels(),
    flag=st.sampled_from(["", "E", " p", " (r)"]),
    flagged_from=st.sampled_from([0, 57]),
    rate=st.sampled_from([None, "G1", "Year-on-year change", "Growth, %"]),
    coded=st.booleans(),
    notes=st.lists(st.sampled_from(FOOTNOTES), max_size=12),
)
def test_what_offices_add_is_left_out_for_its_true_reason(
    tmp_path, layout, panel, flag, flagged_from, rate, coded, notes
):
    # A close beside a signal, and several fields under different names, are one asset's.
    fields = [name for name in panel if Column(0, name).is_field]
    assume(not (rate == "G1" and "Close" in fields))
    assume(layout != side_by_side or len(fields) < 2)
    flagged = panel.columns[1]
    written = panel.astype({flagged: object}) if flag else panel.copy()
    if flag:
        written.iloc[flagged_from:, 1] = with_flags(panel[flagged][flagged_from:], flag)
    rates = with_rates(panel, rate) if rate else panel[[]]
    table = layout(written.join(rates))
    coded &= "Name" in table
    if coded:
        table.insert(1, "COORDINATE", pd.factorize(table["Name"])[0] + 1.1)
    footer = "".join(f'{k},"{note.format(k)}"\n' for k, note in enumerate(notes, start=1))
    (path := tmp_path / "p.csv").write_text(f"{table.to_csv(index=False)}\n{footer}", "utf-8")

    for found in (lt.read_many(path), named_series(table)):
        assert list(found) == list(panel)
        for name, closes in found.items():
            assert closes.dropna().to_dict() == panel[name][panel[name] > 0].to_dict()
        (account,) = found.accounts
        reasons = dict(account["left_out"])
        assert reasons.pop("returns or growth rates, not prices", []) == list(rates)
        assert reasons.pop("flags after prices", []) == [f"{flag.strip()} in {flagged}"] * bool(
            flag
        )
        assert reasons.pop("text, codes or flags", []) == ["COORDINATE"] * coded
        assert all(name.isdecimal() for name in reasons.pop("rows without prices", []))
        assert (reasons, account["cautions"]) == ({}, [])
