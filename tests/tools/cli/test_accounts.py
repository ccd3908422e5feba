"""Every output of screen and monitor says what was used, and what was left out and why."""

import json
import re
from html import unescape
from pathlib import Path

import pandas as pd
import pytest

import lppls_tools as lt

COMMANDS = ["screen --jobs 1", "monitor --jobs 1 --start 2013-01-25 --longest 99"]


@pytest.fixture
def panel(run, bubble):
    """Two sound series, one that is too short, and a column of text."""
    prices = bubble[-100:]
    frame = pd.DataFrame({"North": prices, "South": 1 / prices, "New": prices[-5:], "Note": "x"})
    frame.rename_axis("Date").to_csv("wide.csv")
    return frame


@pytest.mark.parametrize("command", COMMANDS)
def test_the_json_is_a_list_of_rows_whose_first_accounts_for_the_input(run, panel, command):
    status, out, _ = run(f"{command} wide.csv --json")
    first, second = json.loads(out)
    assert (status, {first["series"], second["series"]}) == (3, {"North", "South"})
    assert list(first) == list(second)
    assert (second["prices"], second["accounts"], second["failures"]) == (None, None, None)
    assert list(first["failures"]) == ["New"]
    assert "too short" in first["failures"]["New"]
    assert list(first["accounts"][0]["left_out"].values()) == [["Note"]]
    assert re.search(r"\b3 series\D+1 could not", first["prices"])


@pytest.mark.parametrize("command", COMMANDS)
def test_the_words_name_the_column_and_the_series_that_were_left_out(run, panel, command):
    said = " ".join("".join(run(f"{command} wide.csv")[1:]).split())
    assert ("'Note'" in said, "Left out New" in said) == (True, True)


def test_the_report_has_all_that_was_left_out(run, panel):
    codes = panel.assign(**{f"Note {k}": "x" for k in range(12)})
    codes.assign(**{f"New {k}": panel["New"] for k in range(12)}).rename_axis("Date").to_csv(
        "w.csv"
    )
    out = run("screen w.csv --jobs 1 --report r.html")[1]
    page = unescape(Path("r.html").read_text(encoding="utf-8"))
    assert re.search(r"\b3 of\D+left out", " ".join(out.split()))
    for k in range(12):
        assert f"Note {k}" in page
        assert re.search(f"<li>New {k}:[^<]*too short", page)


def test_a_frame_is_accounted_for_in_one_line_when_all_is_well(panel):
    sound = panel[["North", "South"]]
    screened = lt.screen(sound, jobs=1, progress=False)
    with pytest.warns(UserWarning, match="^North and South:.*too short"):
        short = lt.Protocol.confidence(shortest=60, longest=120, step=30)
        monitored = lt.monitor(sound, sound.index[-1], indicator=short, jobs=1, progress=False)
    for table, verb in ((screened, "screened"), (monitored, "monitored")):
        [account] = table.attrs["accounts"]
        assert account["series"] == ["North", "South"]
        before, _, after = table.attrs["report"].partition(account["summary"])
        assert not before and re.fullmatch(rf" All 2 [^.]*{verb}\.", after)


def test_of_many_files_the_one_that_lost_a_price_is_named(run, bubble):
    prices = bubble[-70:].rename("Close").rename_axis("Date").to_frame().assign(Volume=7)
    for k in range(5):
        prices.to_csv(f"{k}.csv")
    prices.assign(Close=prices["Close"].mask(prices.index == prices.index[9])).to_csv("3.csv")
    line = json.loads(run("screen 0.csv 1.csv 2.csv 3.csv 4.csv --jobs 1 --json")[1])[0]["prices"]
    assert [f"{k}.csv" in line for k in range(5)] == [False, False, False, True, False]
    assert "every row" in line and "4 other" in line
    assert "Volume" in line
