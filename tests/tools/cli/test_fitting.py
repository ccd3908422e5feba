"""What the command shows fits a terminal or a page, and accounts for its input."""

import json
from html import unescape
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools import monitoring
from lppls_tools.display.names import width

LONG = "Index of the prices of all dwellings in 区域 {}, adjusted for the season, with 2015 = 100"
MONITOR = "monitor --jobs 1 --start 2013-01-25 --longest 99"


def figure_texts():
    figure = plt.gcf()
    return " ".join(text.get_text() for text in figure.findobj(plt.Text))


@pytest.mark.parametrize("columns", [80, 120, 200])
def test_617_long_names_fit_the_terminal_which_says_where_the_rest_is(
    run, bubble, monkeypatch, columns
):
    one = lt.screen({"a": bubble[-100:]}, jobs=1, progress=False)
    table = one.iloc[[0] * 617].set_axis(pd.Index(map(LONG.format, range(617)), name="series"))
    monkeypatch.setattr(monitoring, "screen", lambda *_, **__: table)
    monkeypatch.setenv("COLUMNS", str(columns))
    _, rows, notes = run("screen own.csv --table t.csv")[1].split("\n\n")
    heading, *rows = rows.splitlines()
    assert (len(rows), len(set(rows))) == (25, 25)
    assert max(map(width, [heading, *rows])) <= columns
    assert {"pattern", "q_value", "rise", "tau"} <= set(heading.split())
    assert "592 series" in notes
    assert ("full names" in " ".join(notes.split())) == (columns < 200)
    assert list(pd.read_csv("t.csv")["series"]) == list(table.index)


@pytest.mark.slow
@pytest.mark.parametrize("command", ["screen --jobs 1 --report r.html", MONITOR])
def test_files_of_one_name_are_told_apart_without_their_folders(run, tmp_path, command):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "prices.csv").write_bytes(Path("own.csv").read_bytes())
    out = run(f"{command} {tmp_path}/a/prices.csv {tmp_path}/b/prices.csv --plot p.png")[1]
    pages = [page.read_text(encoding="utf-8") for page in tmp_path.glob("*.html")]
    for text in (out, figure_texts(), *pages):
        assert ("a/prices.csv" in text, "b/prices.csv" in text) == (True, True)
        assert tmp_path.name not in text
    assert all("r.html a/prices.csv b/prices.csv" in page for page in pages)


@pytest.mark.slow
def test_the_picture_of_many_monitored_series_has_the_leading_ones(run, bubble):
    steps = np.random.default_rng(0).normal(0, 0.01, (110, 9))
    panel = pd.DataFrame(np.exp(steps.cumsum(axis=0)), bubble.index[-110:]).add_prefix("Asset ")
    panel.rename_axis("Date").to_csv("wide.csv")
    rows = json.loads(run(f"{MONITOR} wide.csv --json --plot p.png")[1])
    leading = [row["series"] for row in sorted(rows, key=lambda row: row["p_value"])[:4]]
    assert [ax.get_title("left") for ax in plt.gcf().axes if ax.get_title("left")] == leading
    assert "4 of 9 series" in figure_texts()
    assert max(plt.imread("p.png").shape) < 2000


@pytest.mark.slow
def test_a_series_cautions_and_pattern_are_in_every_output(run, bubble):
    np.log(bubble[300:]).rename("log_price").rename_axis("Date").to_csv("logs.csv")
    out = run("screen logs.csv own.csv --jobs 1 --table t.csv --report r.html")[1]
    rows = json.loads(run("screen logs.csv own.csv --jobs 1 --json")[1])
    page = unescape(Path("r.html").read_text(encoding="utf-8"))
    saved = Path("t.csv").read_text(encoding="utf-8")
    pattern = lt.diagnose(bubble).pattern
    for text in (" ".join(out.split()), page, saved, str(rows)):
        assert "suggests logarithms" in text
        assert pattern in text
    assert "caution: log prices" in figure_texts()
    assert pattern in figure_texts()
