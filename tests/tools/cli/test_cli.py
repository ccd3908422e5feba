import json
import os
import re
import subprocess
import sys

import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.protocol import CLOCKS, SCALES
from lppls_core.regularisation import SLOPES


def test_words_name_the_column_the_start_and_the_cautions(run, bubble):
    status, out, _ = run("inception own.csv")
    assert status == 0
    for expected in (
        "'Close'",
        "dropped none",
        str(lt.find_inception(bubble).tau.date()),
        "cut short",
    ):
        assert expected in out


@pytest.mark.slow
def test_json_plot_and_table_hold_the_library_s_result(run, sp500, tmp_path):
    line = "inception sp500 --t2 2007-06-01 --protocol published --longest 2000"
    status, out, _ = run(f"{line} --json --plot a/b.png --table w.csv")
    result, values = (
        lt.find_inception(sp500, "2007-06-01", lt.Protocol.published(2000)),
        json.loads(out),
    )
    assert status == 0
    assert (values["tau"], values["t2"], values["lambda"]) == (
        str(result.tau.date()),
        "2007-06-01",
        result.lam,
    )
    assert list(pd.read_csv("w.csv")["rss"]) == pytest.approx(list(result.windows["rss"]))
    assert (tmp_path / "a" / "b.png").read_bytes().startswith(b"\x89PNG")


def test_every_protocol_flag_reaches_the_protocol(run):
    flags = "--longest 500 --shortest 40 --step 20 --clock calendar --scale loglog --slope origin"
    flags += (
        " --dof 7 --m 0.2 0.8 --omega 5 14 --tc 0 0.5 --tc-inside --rule lowest_price --discard"
    )
    protocol = json.loads(run(f"inception own.csv --json --truncate {flags}")[1])["protocol"]
    assert protocol.pop("filter")["omega"] == [6, 13]
    assert protocol == {
        **{"longest": 500, "shortest": 40, "step": 20, "count": None, "truncate": True, "dof": 7},
        **{"clock": "calendar", "scale": "loglog", "slope": "origin", "rule": "lowest_price"},
        **{"m": [0.2, 0.8], "omega": [5, 14], "tc": [-1, 0.5]},
    }


def test_assess_adds_an_interval_and_a_p_value(run, bubble):
    out = run("inception own.csv --assess --seed 3 --resamples 19 --json")[1]
    expected = lt.assess(lt.find_inception(bubble), seed=3, resamples=19)
    assert json.loads(out)["assessment"] == expected.to_dict()


def test_an_ambiguous_file_names_the_flag_that_then_settles_it(run, bubble):
    pd.DataFrame({"gold": bubble, "silver": bubble / 2}).rename_axis("Date").to_csv("two.csv")
    status, _, error = run("inception two.csv")
    assert status == 1
    assert "--column" in error
    assert run("inception two.csv --column silver")[0] == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("inception nowhere.csv", "neither a file nor"),
        ("inception ssec", "LPPLS_DATA"),
        ("inception --ticker ../x", "not a ticker"),
        ("inception sp500 --t2 2030-01-01", "outside the data"),
        ("inception sp500 --t2 never", "must be a date"),
        ("inception sp500 --longest x", "--longest"),
        ("inception sp500 --m 2 1", "low to high"),
        ("inception sp500 --dayfirst", "only to a file"),
        ("inception own.csv --date-format dd/mm", "date_format must be a pattern"),
        ("inception sp500 --plot out.docx", ".png"),
        ("inception sp500 --assess --seed -1", "seed"),
        ("diagnose nowhere.csv --resamples 1000000000", "at most 1,000,000"),
        ("inception sp500 --longest 20000000", "at most 10,000,000"),
        ("inception own.csv --table own.csv", "overwrite"),
        ("inception own.csv --table own.csv/x.csv", "own.csv"),
        ("inception own.csv --column 1 --column 2", "one --column"),
        ("inception own.csv --report out.pdf", ".html"),
        ("bubbles own.csv --report a.html --table a.html", "overwrite"),
        ("screen own.csv --t2 never --quiet", "must be a date"),
        ("screen gone.csv lost.csv", "no series could be screened"),
        ("monitor own.csv --step 0", "step"),
        ("monitor own.csv --start never", "must be a date"),
        ("monitor own.csv --damping -1", "damping"),
    ],
)
def test_an_error_is_a_line_or_two_and_a_non_zero_exit(run, line, message):
    status, out, error = run(line)
    assert (status != 0, out) == (True, "")
    assert message in error
    assert len(error.splitlines()) <= 2


@pytest.mark.parametrize("command", ["", "diagnose", "inception", "bubbles", "screen", "monitor"])
def test_help_has_examples(run, command):
    assert f"examples:\n  lppls-core {command}" in run(f"{command} --help")[1]


@pytest.mark.parametrize("flag", ["--help", "--mistyped"])
def test_help_and_a_mistyped_flag_load_no_numerical_library(flag):
    command = [sys.executable, "-X", "importtime", "-m", "lppls_core", "inception", "sp500", flag]
    imported = subprocess.run(command, capture_output=True, text=True).stderr
    assert "lppls_tools.cli.arguments" in imported
    assert [name for name in ("numba", "numpy", "pandas") if name in imported] == []


def test_the_flags_offer_every_choice_that_the_library_has(run):
    shown = run("inception --help")[1]
    for choices in (CLOCKS, SCALES, SLOPES):
        assert f"{{{','.join(choices)}}}" in shown


@pytest.mark.slow
def test_a_console_without_greek_letters_still_gets_its_answer():
    command = [sys.executable, "-m", "lppls_core", "inception", "sp500"]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True
    )
    assert (done.returncode, b"Start" in done.stdout) == (0, True)


@pytest.mark.slow
def test_monitor_reports_a_bad_source_and_finishes_the_rest(run, bubble, tmp_path):
    line = "monitor own.csv gone.csv --start 2013-01-18 --jobs 1 --oscillations 1 --json"
    status, out, error = run(f"{line} --table t.csv --plot p.pdf")
    expected = lt.monitor(bubble, "2013-01-18", filter=lt.Filter.confidence(oscillations=1), jobs=1)
    assert (status, "Left out gone.csv" in error) == (3, True)
    assert [row["confidence_pos"] for row in json.loads(out)] == list(expected["confidence_pos"])
    assert list(pd.read_csv("t.csv")["tau"]) == list(expected["tau"].astype(str))
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")


def test_the_recommended_date_stands_beside_the_paper_s_or_takes_its_place(run, bubble):
    result = lt.find_inception(bubble, None, lt.Protocol.recommended())
    beside = " ".join(run("inception own.csv --step 60")[1].split())
    assert f"Recommended {result.answer}" in beside
    alone = run("inception own.csv --protocol recommended")[1].splitlines()
    summary = result.summary().splitlines()
    assert alone[0] == summary[0]
    assert set(summary) < set(alone)


def test_a_repeated_flag_is_not_dropped_in_silence(run):
    status, out, error = run("inception own.csv --t2 2012-01-03 --step 90 --t2 2012-06-01")
    assert (status, "2012-06-01" in out) == (0, True)
    assert "--t2 replaces an earlier --t2" in error
    assert "replaces an earlier --dayfirst" in run("inception own.csv --dayfirst --monthfirst")[2]
    assert run("inception own.csv --step 90 --step 90")[2] == ""


def test_resampling_dates_the_last_price_of_each_period(run, bubble):
    values = json.loads(run("inception own.csv --resample weekly --protocol recommended --json")[1])
    weekly = lt.find_inception(lt.resample(bubble, "weekly"), None, lt.Protocol.recommended())
    assert (values["tau"], values["p_value"]) == (str(weekly.tau.date()), weekly.evidence.p_value)
    assert values["prices"].count("weekly closes") == 1


@pytest.mark.slow
def test_only_a_jump_in_the_rows_used_is_warned_of(run, bubble, tmp_path):
    bubble.iloc[700:] /= 4
    bubble.rename("Close").rename_axis("Date").to_csv("split.csv")
    before, after = (str(bubble.index[k].date()) for k in (650, 750))
    jump = str(bubble.index[700].date())
    for line in ("inception split.csv --step 90 --t2", "screen split.csv --jobs 1 --t2"):
        assert "jumps" not in "".join(run(f"{line} {before}")[1:])
        assert "".join(run(f"{line} {after} --report r.html")[1:]).count("price jumps") == 1
        assert re.search(f"{jump}[^<]*split", (tmp_path / "r.html").read_text(encoding="utf-8"))
    line = "monitor split.csv --jobs 1 --step 999 --longest 99 --start"
    assert "jumps" not in run(f"{line} {before}")[2]
    assert run(f"{line} {after}")[2].count("split.csv: the price jumps") == 1
    assert jump in " ".join(
        json.loads(run("bubbles split.csv --json --report r.html")[1])["cautions"]
    )
    assert re.search(f"{jump}[^<]*split", (tmp_path / "r.html").read_text(encoding="utf-8"))


@pytest.mark.slow
def test_bubbles_prints_the_answer_and_saves_the_episodes(run, sp500):
    sp500[:"1990"].rename("Close").rename_axis("Date").to_csv("index.csv")
    history = lt.find_bubbles(sp500[:"1990"], falling=True)
    status, out, _ = run("bubbles index.csv --falling --table t.csv --plot p.png")
    assert (status, " ".join(out.split()).startswith(history.answer)) == (0, True)
    assert list(pd.read_csv("t.csv", parse_dates=["tau"])["tau"]) == list(history.table["tau"])
    episodes = json.loads(run("bubbles index.csv --json")[1])["episodes"]
    assert "1987-08-25" in [episode["peak"] for episode in episodes]
