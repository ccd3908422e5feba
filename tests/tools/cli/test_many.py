"""The inputs that screen and monitor share."""

import json

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.cli import sources

SCREEN, MONITOR = (
    "screen --jobs 1 --json",
    "monitor --jobs 1 --json --start 2013-01-25 --longest 99",
)


@pytest.fixture
def panel(run, bubble):
    walks = np.exp(np.random.default_rng(1).normal(0, 0.01, (len(bubble), 2)).cumsum(axis=0))
    panel = pd.DataFrame({"North": walks[:, 0], "South": bubble, "West": walks[:, 1]})
    panel.rename_axis("Date").to_csv("wide.csv")
    panel.rename_axis(index="Date", columns="Region").stack().rename("Price").to_csv("long.csv")
    return panel


def names(out):
    return [row["series"] for row in json.loads(out)]


@pytest.mark.slow
@pytest.mark.parametrize("file", ["wide.csv", "long.csv"])
def test_a_panel_is_read_once_and_screened_as_the_library_does(run, panel, file, monkeypatch):
    reads, read_many = [], sources.read_many
    monkeypatch.setattr(sources, "read_many", lambda *a, **k: reads.append(a) or read_many(*a, **k))
    status, out, _ = run(f"{SCREEN} {file}")
    expected = lt.screen(panel, jobs=1, progress=False)
    assert (status, len(reads), names(out)) == (0, 1, list(expected.index))
    assert names(out)[0] == "South"
    assert [row["q_value"] for row in json.loads(out)] == pytest.approx(list(expected["q_value"]))


@pytest.mark.slow
@pytest.mark.parametrize("command", [SCREEN, MONITOR])
@pytest.mark.parametrize("choice", ["wide.csv --column", "long.csv --symbol"])
def test_every_series_that_is_named_is_run(run, panel, command, choice):
    out = run(f"{command} {choice} North {choice.split()[1]} South")[1]
    assert sorted(names(out)) == ["North", "South"]


@pytest.mark.slow
def test_a_series_keeps_its_name_when_it_is_the_only_one_left(run, panel):
    assert names(run(f"{SCREEN} long.csv --symbol North")[1]) == ["North"]
    both = json.loads(run(f"{MONITOR} wide.csv --column North --column South --checkpoint c")[1])
    alone = json.loads(run(f"{MONITOR} wide.csv --column North --checkpoint c")[1])
    about_the_input = dict.fromkeys(["prices", "accounts", "failures"])
    assert [row | about_the_input for row in alone] == [both[0] | about_the_input]
    assert names(run(f"{MONITOR} wide.csv --column North")[1]) == ["wide.csv"]


def test_files_and_panels_mix_and_a_bad_one_stops_nothing(run, panel, tmp_path):
    status, out, error = run(f"{SCREEN} {tmp_path / 'own.csv'} gone.csv wide.csv")
    assert sorted(names(out)) == ["own.csv", *(f"wide.csv: {name}" for name in panel)]
    assert (status, "Left out gone.csv" in error) == (3, True)


def test_the_printed_tables_show_the_interval_and_the_direction(run, panel, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    screened = run("screen wide.csv --jobs 1")[1]
    assert "in 1 of 3 series" in screened.splitlines()[0]
    monitored = run("monitor own.csv --jobs 1 --start 2013-01-25 --scales")[1]
    for out in (screened, monitored):
        assert {"direction", "tau_earliest", "tau_latest", "p_value"} <= set(out.split())
    assert "long_neg" in monitored


@pytest.mark.parametrize("command", [SCREEN, MONITOR])
def test_a_name_like_a_formula_stays_text(run, bubble, command):
    bubble.rename("Close").rename_axis("Date").to_csv("=1+1.csv")
    (1 / bubble).rename("Close").rename_axis("Date").to_csv("@SUM(1).csv")
    assert run(f"{command} =1+1.csv @SUM(1).csv --table t.csv")[0] == 0
    table = pd.read_csv("t.csv")
    assert sorted(table["series"]) == ["'=1+1.csv", "'@SUM(1).csv"]
    assert table["rise"].min() < 0  # a negative number is no text
