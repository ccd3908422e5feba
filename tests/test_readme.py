"""The README's figures come from the committed tables, and its example from the code."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.prices.indices import INDICES
from lppls_core.replication.store import read_table

ROOT = Path(__file__).parents[1]
TEXT = (ROOT / "README.md").read_text(encoding="utf-8")
README = " ".join(TEXT.replace("\n> ", " ").split())


def says(*phrases):
    assert [phrase for phrase in phrases if phrase not in README] == []


def test_the_first_finding_counts_the_sixteen_panels():
    ladder = read_table("ladder_summary")
    exact = ladder["τ to the day"]
    matched = ladder["source"] == "our own matching"
    says(f"{exact.iloc[-1]} of the paper's 16", f"6% in {ladder['λ within 6%'].iloc[-1]}")
    says(f"{exact[~matched].iloc[-1]} of the 16", "four more", "gives none")
    assert (matched.sum(), exact.iloc[0]) == (4, 0)


def test_the_other_findings_follow_from_the_tables():
    sweep = read_table("longest_window")
    kept = (sweep["days_off"].abs() <= 90).groupby(sweep["longest_days"]).sum()
    says(f"more than {kept.max()} of the 12", "about a third", "no better than a constant guess")

    ages = read_table("claims/ages").pivot(index=["bubbles", "age"], columns="method")["median"]
    behind = ages[ages["χ²λ, origin"] >= ages["χ²np"]].reset_index()
    assert (behind.groupby("bubbles")["age"].max() / 1600).between(0.25, 0.4).all()
    errors = read_table("claims/errors").query("bubbles == 'realistic' and age == 'all'")
    both = errors.set_index("method").loc[["χ²λ, origin", "constant guess"]]
    assert np.ptp(both["median"]) < 2 * np.hypot(*both["standard_error"])

    verdicts = read_table("claims/verdicts").set_index("claim")["verdict"]
    assert list(verdicts.filter(like="overfitting")) == ["fails"]
    assert list(verdicts.filter(like="own examples")) == ["holds"]


def test_each_figure_s_row_counts_its_exact_dates():
    rows = {line[3]: line for line in TEXT.splitlines() if re.match(r"\| \[\d, ", line)}
    panels = dict(list(read_table("verdict").query("protocol == 'published'").groupby("series")))
    drawn = read_table("drawing").query("step == step.max()")
    for figure, table in zip("3456", [drawn, *map(panels.get, INDICES)], strict=True):
        assert f"{(table['days_off'] == 0).sum()} of 4 dates" in rows[figure]
    assert f"and {(panels['synthetic']['days_off'] == 0).sum()} with noise" in rows["3"]
    assert f"{panels['ibovespa']['days_off'].abs().max():.0f} days" in rows["5"]
    assert f"{1 - panels['ssec']['lam_ratio'].min():.0%} low" in rows["6"]


def test_the_verdicts_are_counted_rightly():
    count = read_table("claims/verdicts")["verdict"].value_counts()
    says(f"{count.sum()} claims", f"{count['holds']} hold,", f"{count['fails']} fail")
    says(f"{count['in part']} hold in part")


@pytest.mark.slow
def test_the_papermill_command_dates_a_reader_s_file(bubble, tmp_path, monkeypatch):
    (command,) = (line for line in TEXT.splitlines() if line.startswith(".venv/bin/papermill"))
    _, notebook, *arguments = shlex.split(command)
    bubble.rename("close").to_csv(tmp_path / "prices.csv", index_label="date")
    monkeypatch.delenv("LPPLS_RESULTS", raising=False)
    papermill = [sys.executable, "-m", "papermill", ROOT / notebook, *arguments]
    done = subprocess.run(papermill, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")

    table = pd.read_csv(tmp_path / "build/trials/data/panels/prices_published.csv")
    asked = re.findall(r'"([\d-]+)": (\d+)', command)
    right = [lt.find_inception(bubble, t2, lt.Protocol.published(int(days))) for t2, days in asked]
    assert list(table["tau"]) == [str(result.tau.date()) for result in right] != []
    assert (tmp_path / "build/trials/figures/figure_prices.png").exists()
    cells = nbformat.read(tmp_path / "my_run.ipynb", 4).cells
    assert "S&P" not in str([cell.get("outputs") for cell in cells])


def test_the_limit_of_the_tools_is_the_measured_one():
    crashes = read_table("markets/summary/crashes").query("group == 'daily' and outcome == 'crash'")
    for dates, words in (("flagged", "of the flagged"), ("equal run-up", "of unflagged")):
        row = crashes.set_index("dates").loc[dates]
        assert f"{100 * row['value']:.0f} ± {row['error']:.0%} {words}" in README
    booms = read_table("markets/summary/booms").query("group == 'daily'").set_index("method")
    assert "flagged {found} of {booms} great booms".format(**booms.loc["The test"]) in README
    assert f"often, caught {booms.loc['Size of the run-up', 'found']} " in README


@pytest.mark.slow
def test_the_quoted_answer_is_the_one_given(sp500):
    assert lt.diagnose(sp500, "1987-07-15").answer in README
