"""What statistical offices and terminals add to a table. All values are made up."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.series import as_prices, named_series

FAULTS = Path(__file__).parent / "faults"
PLACES = ["Zorbia", "Quilland", "Vexmoor"]
MONTHS = pd.date_range("2015-01", periods=48, freq="MS")
QUARTERS = pd.date_range("1995-01", periods=60, freq="QS")
DAYS = pd.bdate_range("2021-01-04", periods=80)
WALKS = (50 * np.exp(np.random.default_rng(0).normal(0, 0.01, (80, 2)).cumsum(axis=0))).round(2)
ZORB = pd.Series(WALKS[:, 0], DAYS)
QUIL = pd.Series(WALKS[:, 1], pd.bdate_range("2021-01-04", periods=88).delete(range(5, 85, 10)))

pytestmark = pytest.mark.filterwarnings("error")


def as_dicts(found):
    return {name: closes.dropna().to_dict() for name, closes in found.items()}


def both_ways(path, **options):
    return lt.read_many(path), named_series(pd.read_csv(path, **options))


def table(header, *columns):
    cells = pd.concat([pd.Series(list(column), dtype=object) for column in columns], axis=1)
    return header, cells.to_csv(index=False, header=False)


def test_a_second_column_of_dates_under_another_heading():
    cells = pd.read_csv(path := FAULTS / "pairs_own_dates.csv", parse_dates=[0, 2])
    for found in (*both_ways(path), named_series(cells)):
        assert found["QUIL Index"].index[-1] == pd.Timestamp("2021-05-17")
        assert list(found["QUIL Index"].index) == list(cells["As of"])
        assert list(found["ZORB Index"].index) == list(cells["Date"])


@pytest.mark.parametrize("headings", [("Date", "As of"), ("As of", "Date"), ("", ""), ("A", "B")])
@pytest.mark.parametrize("rows", [80, 8])
@pytest.mark.parametrize("dates_first", [True, False])
def test_each_price_takes_the_dates_beside_it(save, headings, rows, dates_first):
    pairs = {"ZORB": ZORB, "QUIL": QUIL[-rows:]}
    order = slice(None, None, 1 if dates_first else -1)
    header = [cell for pair in zip(headings, pairs, strict=True) for cell in pair[order]]
    columns = [cells for s in pairs.values() for cells in (s.index.date, s)[order]]
    assert as_dicts(lt.read_many(save(*table(",".join(header), *columns)))) == as_dicts(pairs)


@pytest.mark.parametrize(
    "write",
    [lambda days: days.strftime("%Y%m%d"), lambda days: (days - pd.Timestamp("1899-12-30")).days],
)
def test_a_second_column_of_dates_that_are_numbers(save, write):
    path = save(*table("Date,ZORB,As of,QUIL", write(DAYS), ZORB, write(QUIL.index), QUIL))
    assert as_dicts(lt.read_many(path)) == as_dicts({"ZORB": ZORB, "QUIL": QUIL})


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Date,As of,ZORB,QUIL", (DAYS.date, QUIL.index.date, ZORB, QUIL)),
        ("Date,ZORB,QUIL,As of", (DAYS.date, ZORB, QUIL, QUIL.index.date)),
        ("Date,ZORB,Settlement,QUIL", (DAYS.date, ZORB, QUIL.index.date, QUIL)),
    ],
)
def test_dates_that_disagree_and_date_nothing_are_warned_of(save, header, columns):
    path = save(*table(header, *columns))
    other = "As of" if "As of" in header else "Settlement"
    with pytest.warns(UserWarning, match=f"'{other}' disagree.*'Date'.*date_column"):
        assert list(lt.read_many(path)["QUIL"].index) == list(DAYS)
    assert lt.read_prices(path, column="QUIL", date_column=other).to_dict() == QUIL.to_dict()


@pytest.mark.parametrize(
    "other",
    [
        (MONTHS + pd.offsets.MonthEnd()).date,
        (MONTHS + pd.Timedelta(days=9)).date,
        ["2020-02-03"] * 48,
    ],
)
def test_a_date_within_the_period_or_of_the_last_update_is_no_rival(save, other):
    path = save(*table("Date,Open,When,Close", MONTHS.date, ZORB[:48], other, ZORB[1:49]))
    assert list(lt.read_prices(path).index) == list(MONTHS)


@pytest.mark.parametrize(
    "name", ["across_footnotes", "across_flag_letters", "constant_code_column"]
)
def test_three_places_of_48_months(name):
    plain = pd.read_csv(FAULTS / "across_footnotes.csv", skiprows=4, nrows=3, index_col=0)
    found = lt.read_many(FAULTS / f"{name}.csv")
    assert list(found) == PLACES
    for place, closes in found.items():
        assert closes.to_dict() == dict(zip(MONTHS, plain.loc[place], strict=True))


@pytest.mark.parametrize("note", ["In 2016 the index had {} towns.", "Revised; May 2016; {}; 2017"])
@pytest.mark.parametrize("across", [True, False])
def test_footnotes_may_outnumber_the_prices(save, note, across):
    years = pd.date_range("2010", periods=6, freq="YS")
    rows = [("Year", "Zorbia"), *zip(years.year, ZORB, strict=False)]
    if across:
        rows = zip(*rows, strict=True)
    notes = [f'{k},"{note.format(k)}"' for k in range(1, 30)]
    path = save(*(",".join(map(str, row)) for row in rows), "", "Footnotes:", *notes)
    assert lt.read_prices(path).to_dict() == dict(zip(years, ZORB, strict=False))


def test_a_header_of_dates_alone_gives_no_price(save):
    with pytest.raises(ValueError, match="no rows with a date and a price"):
        lt.read_many(save(*(FAULTS / "across_footnotes.csv").read_text().splitlines()[:5]))


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("written", ["%B %Y", "%d %b %Y"])
@pytest.mark.parametrize(
    "below", [[], [["Zorbia", *[".."] * 48]], [[k, "Base: December 2016 = 100"] for k in "123"]]
)
def test_the_spaces_in_an_unquoted_header_of_dates_give_no_price(save, separator, written, below):
    rows = [["Geography", *MONTHS.strftime(written)], *below]
    with pytest.raises(ValueError, match="no rows with a date and a price"):
        lt.read_many(save(*map(separator.join, rows)))


@pytest.mark.parametrize("separator", [",", ";", " "])
def test_a_note_that_lists_years_is_no_header(save, separator):
    note = separator.join(["Revised", *map(str, range(2005, 2015))])
    path = save(note, "", *table("Date,Close", MONTHS.date, ZORB[:48]))
    assert lt.read_prices(path).to_dict() == dict(zip(MONTHS, ZORB, strict=False))


def test_flags_are_noted():
    (account,) = lt.read_many(FAULTS / "across_flag_letters.csv").accounts
    assert account["left_out"]["flags after prices"] == ["E in Quilland"]
    assert "'E in Quilland' (flags" in account["summary"]


@pytest.mark.parametrize("flag", ["E", "p", " e", " bep", " (P)", "[r]", "†"])
@pytest.mark.parametrize(("price", "value"), [("38.8", 38.8), ("38,8", 38.8), ("39", 39)])
def test_a_flag_after_a_price(save, flag, price, value):
    closes = lt.read_prices(save("Date;Index", "2015-01;40", f"2015-02;{price}{flag}"))
    assert list(closes) == [40, value]
    assert flag.strip() in closes.attrs["report"].partition("Left out")[2]


@pytest.mark.parametrize("size", ["K", "M", "B", " bn", " m"])
def test_a_size_is_no_flag_and_its_series_does_not_vanish(save, size):
    header = ",".join(["Place", *MONTHS.strftime("%Y-%m")])
    rows = [
        ",".join([name, *(f"{v}{end}" for v in ZORB[:48])])
        for name, end in (("A", ""), ("B", size))
    ]
    (account,) = lt.read_many(save(header, *rows)).accounts
    assert (account["series"], account["left_out"]) == (["A"], {"text, codes or flags": ["B"]})


def test_a_code_with_a_point_is_no_series(save):
    path = FAULTS / "constant_code_column.csv"
    for found in both_ways(path):
        assert list(found) == PLACES
        assert "COORDINATE" in found.accounts[0]["left_out"]["text, codes or flags"]
    one_place = save(*path.read_text().splitlines()[:49])
    assert lt.read_prices(one_place).equals(lt.read_prices(path, symbol="Zorbia"))


def test_a_pegged_currency_is_no_code(save):
    path = save(*table("Date,Unit,ZORB,PEG", DAYS.date, ["USD"] * 80, ZORB, [7.8] * 80))
    assert list(lt.read_many(path)) == ["ZORB", "PEG"]


def test_growth_rates_are_left_out_of_a_panel():
    rates = [f"{place} / Year-on-year changes, in per cent" for place in PLACES[:2]]
    for found in both_ways(path := FAULTS / "growth_rates_in_panel.csv"):
        assert list(found) == [f"{place} / Index, 2010 = 100" for place in PLACES[:2]]
        (account,) = found.accounts
        assert account["left_out"] == {"returns or growth rates, not prices": rates}
        assert account["rows_left_out"] == {"of returns or growth rates": 200}
    with pytest.raises(ValueError, match="rate of growth"):
        lt.read_prices(path, symbol=["Zorbia", "Year-on-year changes, in per cent"])
    assert len(lt.read_prices(path, symbol=rates[0])) == 99  # Its whole name vouches for it.


def test_a_rate_under_a_code_is_known_by_its_step_below_zero():
    panel = pd.read_csv(FAULTS / "growth_rates_in_panel.csv").query("Area == 'Zorbia'")
    panel["Unit of measure"] = np.where(panel["Unit of measure"].str.contains("Index"), "IX", "GY")
    assert list(named_series(panel)) == ["IX"]


@pytest.mark.parametrize(
    "name",
    [
        "Growth rate",
        "Annual % change",
        "Change (%)",
        "YoY",
        "RCH_A",
        "Percentage change",
        "Variation annuelle en %",
    ],
)
def test_a_rate_that_stays_positive_is_known_by_its_name(name):
    panel = pd.DataFrame({"Zorbia": ZORB, "Quilland": ZORB * 2, name: ZORB[::-1].to_numpy() / 9})
    assert list(lt.read_many(panel)) == ["Zorbia", "Quilland"]


@pytest.mark.parametrize("marker", [-999, -1, -37.63])
def test_prices_are_not_taken_for_rates(marker):
    names = ["Growth Fund", "Exchange rate", "Climate Change Index", "Growth Bond 5%", "MOM"]
    panel = pd.DataFrame(dict.fromkeys(names, ZORB))
    panel.iloc[40] = marker
    assert {name: len(s) for name, s in lt.read_many(panel).items()} == dict.fromkeys(names, 79)


def test_french_quarters():
    cells = pd.read_csv(path := FAULTS / "quarters_T.csv", sep=";")
    expected = dict(zip(QUARTERS, cells["Indice"], strict=True))
    assert lt.read_prices(path).to_dict() == expected
    for prices in (cells, cells.set_index("Période"), cells.set_index("Période")["Indice"]):
        assert as_prices(prices).to_dict() == expected


@pytest.mark.parametrize(
    "form",
    [
        "{y}T{q}",
        "T{q} {y}",
        "{q}T{y}",
        "{y}-{q}T",
        "{y}K{q}",
        "{q}Q {y}",
        "{q}e trimestre {y}",
        "{q}. Quartal {y}",
        "{y};T{q}",
    ],
)
def test_other_ways_to_write_a_quarter(save, form):
    lines = [f"{form.format(y=day.year, q=day.quarter)};5,5" for day in QUARTERS]
    header = "Année;Trimestre;Indice" if ";" in form else "Période;Indice"
    assert list(lt.read_prices(save(header, *lines)).index) == list(QUARTERS)


@pytest.mark.parametrize("cell", ["(5)", "($5.00)", "$(5)", "-5", "−5"])
def test_a_number_in_brackets_is_negative(save, cell):
    closes = lt.read_prices(
        save("Date,Close", "2021-03-01,4", f"2021-03-02,{cell}", "2021-03-03,6")
    )
    assert list(closes) == [4, 6]
    assert "1 with a zero or negative price" in closes.attrs["report"]
