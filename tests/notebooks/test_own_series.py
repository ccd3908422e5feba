"""Notebook 07 with other parameters and in other folders, and the page of `make analyse`."""

import html
import re
import shutil
from pathlib import Path

import analyse
import nbformat
import pandas as pd
import pytest

import lppls_tools as lt

ROOT = Path(__file__).parents[2]
NOTEBOOK = ROOT / "notebooks" / "07_your_own_series.ipynb"
QUICK = {"longest": 600, "step": 30}

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def own_folder(bubble, tmp_path, monkeypatch):
    """A reader's folder, away from the checkout, with prices in own.csv."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LPPLS_RESULTS", raising=False)
    bubble.rename("Close").rename_axis("Date").to_csv("own.csv")
    with pd.option_context("display.float_format", None):  # the notebook sets it
        yield


def run_with(**parameters):
    names = {}
    for cell in nbformat.read(NOTEBOOK, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            names |= parameters if "parameters" in cell.metadata.get("tags", []) else {}
    return names


def page_of(monkeypatch, **variables):
    """The page that `make analyse` writes, and its text from the answer on."""
    for name, value in variables.items():
        monkeypatch.setenv(f"ANALYSE_{name}", value)
    analyse.main()
    (file,) = Path("reports").iterdir()
    page = file.read_text(encoding="utf-8")
    words = re.sub("<.*?>", " ", page.partition("</h1>")[2], flags=re.S).split()
    return page, html.unescape(" ".join(words))


@pytest.mark.parametrize("preset", ["stated", "published", "recommended"])
def test_the_choices_change_both_rules_in_the_notebook_and_on_the_page(preset, monkeypatch):
    names = run_with(file="own.csv", preset=preset, choices=QUICK, resamples=19, seed=7)
    recommended, papers = names["recommended"], names["result"]
    assert (recommended.protocol.rule, papers.protocol.rule) == ("likelihood", "lagrange")
    for result in (recommended, papers):
        assert (result.protocol.longest, result.protocol.step) == (600, 30)
    assert recommended.protocol.clock == papers.protocol.clock

    flags = f"--protocol {preset} --longest 600 --step 30 --resamples 19 --seed 7"
    _, text = page_of(monkeypatch, FILE="own.csv", OPTIONS=flags)
    assert text.startswith(recommended.answer)
    assert [line for _, line in [*recommended.lines(), *papers.lines()] if line not in text] == []
    assert f"p = {names['assessment'].p_value:.2g}, from 19" in text


def test_another_rule_replaces_only_the_paper_s_and_prices_can_be_resampled():
    names = run_with(choices={"rule": "lowest_price"}, resample="monthly")
    assert list(names["table"]["rule"]) == ["likelihood", "lowest_price"]
    assert names["table"]["lam"].isna().all()
    assert names["recommended"].protocol.longest == 240


def test_away_from_the_checkout_it_saves_its_table_there_and_says_so(tmp_path, capsys):
    names = run_with(file="own.csv", choices=QUICK)
    printed = capsys.readouterr().out
    (saved,) = (
        file for file in tmp_path.rglob("*.*") if file.name != "own.csv" or file.parent != tmp_path
    )
    assert saved.relative_to(tmp_path).as_posix() in printed
    assert "changed file, choices" in printed
    table = pd.read_csv(saved, parse_dates=["tau"])
    assert list(table["tau"]) == [names["recommended"].tau, names["result"].tau]
    assert table["protocol"].str.contains("your choices").all()
    assert table["lam"][1] == pytest.approx(names["result"].lam)
    assert "1.3e-06" in names["table"].assign(lam=1.3e-6).to_html()


def test_a_relative_file_lies_beside_the_notebook_or_else_at_the_top(bubble, tmp_path, monkeypatch):
    for folder in ("data", "notebooks"):
        (tmp_path / folder).mkdir()
    shutil.copy(ROOT / "data" / "published.csv", tmp_path / "data")  # which marks a checkout
    monkeypatch.chdir("notebooks")
    assert len(run_with(file="own.csv", choices=QUICK)["prices"]) == len(bubble)
    bubble[:700].rename("Close").rename_axis("Date").to_csv("own.csv")
    assert len(run_with(file="own.csv", choices=QUICK)["prices"]) == 700
    with pytest.raises(ValueError, match=r"no file absent\.csv.*notebooks"):
        run_with(file="absent.csv")


def test_where_the_paper_s_rule_gives_no_date_none_is_credited_to_it(bubble, monkeypatch):
    yearly = pd.Series(bubble.to_numpy()[::32], pd.date_range("1990", periods=25, freq="YE"))
    yearly.rename("Close").rename_axis("Date").to_csv("own.csv")
    assert list(run_with(file="own.csv")["table"]["protocol"]) == ["recommended"]
    assert "gives no date" in page_of(monkeypatch, FILE="own.csv")[1]


def test_a_misspelt_preset_is_refused():
    with pytest.raises(ValueError, match="publised"):
        run_with(file="own.csv", preset="publised", choices=QUICK)


def test_the_page_leads_with_the_answer_and_can_be_sent_on(bubble, tmp_path, monkeypatch):
    file = Path("own.csv").rename(tmp_path / "my $(odd) <name>.csv")
    flags = "--longest 600 --step 30"
    page, text = page_of(monkeypatch, FILE=str(file), T2="2012-12-03", OPTIONS=flags)
    assert Path("reports/my_odd_name_2012-12-03.html").exists()
    protocol = lt.Protocol.recommended(**QUICK)
    assert text.startswith(lt.find_inception(bubble, "2012-12-03", protocol).answer)
    assert page.count("data:image/png") == 4
    assert [word for word in ("<script", "://", str(tmp_path), "<name>") if word in page] == []
    for words in ("predicts a crash", "Demos & Sornette (2017)", "199 bootstrap samples"):
        assert words in text
    assert text.endswith(f"make analyse 'FILE={file.name}' T2=2012-12-03 'OPTIONS={flags}'")


def test_no_option_is_ignored():
    given = analyse.parsed(None, "ABC", None, "--refresh --seed 3 --t2 2020-01-02")
    assert (given.ticker, given.refresh, given.seed, given.t2) == (True, True, 3, "2020-01-02")
    for flags in ("--refresh", "--plot a.png", "--json", "--t2 2020-01-02"):
        with pytest.raises(ValueError, match=flags.split()[0]):
            analyse.parsed("own.csv", None, "2021-01-04", flags)
    with pytest.raises(ValueError, match="no file sp500"):
        analyse.parsed("sp500", None, None, None)
