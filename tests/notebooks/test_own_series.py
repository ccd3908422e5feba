"""Notebook 07 with other parameters, and the page that `make analyse` makes of it."""

import re
from pathlib import Path

import analyse
import nbformat
import pytest

import lppls_tools as lt

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "07_your_own_series.ipynb"


def run_with(**parameters):
    names = {}
    for cell in nbformat.read(NOTEBOOK, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            names |= parameters if "parameters" in cell.metadata.get("tags", []) else {}
    return names["recommended"], names["result"]


@pytest.mark.parametrize("preset", ["stated", "published", "recommended"])
def test_the_choices_change_both_rules(preset):
    recommended, papers = run_with(preset=preset, choices={"longest": 600, "step": 30})
    assert (recommended.protocol.rule, papers.protocol.rule) == ("likelihood", "lagrange")
    for result in (recommended, papers):
        assert (result.protocol.longest, result.protocol.step) == (600, 30)
    assert recommended.protocol.clock == papers.protocol.clock


def test_another_rule_replaces_only_the_paper_s_and_prices_can_be_resampled():
    recommended, other = run_with(choices={"rule": "lowest_price"}, resample="monthly")
    assert (recommended.protocol.rule, other.protocol.rule) == ("likelihood", "lowest_price")
    assert recommended.protocol.longest == 240


def test_the_page_leads_with_the_answer_and_needs_nothing_else(bubble, tmp_path, monkeypatch):
    file = tmp_path / "my $(odd) 'name'.csv"
    bubble.rename("Close").rename_axis("Date").to_csv(file)
    flags = "--longest 600 --step 30 --resamples 19 --seed 7"
    for name, value in {"FILE": str(file), "T2": "2012-12-03", "OPTIONS": flags}.items():
        monkeypatch.setenv(f"ANALYSE_{name}", value)
    monkeypatch.chdir(tmp_path)
    analyse.main()
    page = (tmp_path / "reports/my_odd_name_2012-12-03.html").read_text(encoding="utf-8")
    text = " ".join(re.sub("<.*?>", " ", page.partition("</h1>")[2], flags=re.S).split())
    protocol = lt.Protocol.recommended(longest=600, step=30)
    assert text.startswith(lt.find_inception(bubble, "2012-12-03", protocol).answer[:28])
    assert text.count("20 windows of 30 to 600 observations") == 2
    assert "19 bootstrap samples with seed 7" in text
    assert page.count("data:image/png") >= 2
    assert [word for word in ("<script", "://", str(tmp_path), "import ") if word in page] == []
    assert "$" not in text


def test_no_option_is_ignored():
    given = analyse.parameters(None, "ABC", None, "--refresh --seed 3 --t2 2020-01-02")
    assert (given["refresh"], given["seed"], given["t2"]) == (True, 3, "2020-01-02")
    for flags in ("--refresh", "--plot a.png", "--json", "--t2 2020-01-02"):
        with pytest.raises(ValueError, match=flags.split()[0]):
            analyse.parameters("a.csv", None, "2021-01-04", flags)
