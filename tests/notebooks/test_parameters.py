"""Notebooks 03 to 05 say true things under other parameters than their own."""

import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.replication import store

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
QUICK = "series, protocol['count'] = 'sp500', 20"
ROWS = "protocol['clock'] = 'rows'"


@pytest.fixture
def run(run_cells, monkeypatch):
    """`run_cells`, on the S&P 500 and with few windows."""
    monkeypatch.setattr(store, "show", lambda name, figure: print("Saved", name))
    return lambda number, *changes: run_cells(number, QUICK, *changes)


@pytest.mark.parametrize(
    ("t2", "longest", "clock", "more"),
    [
        ("2007-06-01", 1400, "rows", {}),
        ("2000-01-01", 600, "rows", {"slope": "intercept"}),  # a holiday
        ("1980-06-01", 2000, "rows", {}),  # the prices start in 1978
        ("1980-06-01", 2000, "calendar", {"scale": "log"}),
    ],
)
def test_03_step_by_step_gives_the_package_s_date(run, sp500, t2, longest, clock, more):
    changes = {"clock": clock, **more}
    _, printed, drawn = run("03", f"longest_days = {{'{t2}': {longest}}}", f"protocol |= {changes}")
    right = lc.find_inception(sp500, t2, lc.Protocol.published(longest, count=20, **changes))
    assert printed.count(f"τ = {right.tau.date()}, λ = {right.lam:.2e}") == 2
    assert f"{len(right.windows)} windows" in printed
    assert f"dt ({'trading days' if clock == 'rows' else 'days'})" in drawn
    assert ("your settings" in drawn, "published" in drawn) == (True, False)
    assert "you changed longest_days, protocol" in printed


def test_03_calls_the_fall_to_2009_a_fall(run, sp500):
    variables, _, drawn = run("03", "longest_days = {'2009-03-09': 800}", "protocol['count'] = 60")
    tau = variables["result"].tau
    fall = 1 - sp500["2009-03-09"] / sp500[tau:].iloc[0]
    assert fall > 0.4
    assert f"this fall began on {tau.date()}" in drawn
    assert ("rise" in drawn, "published" in drawn) == (False, False)


def test_04_names_the_ranges_that_it_scanned_and_the_scale_that_it_fitted(run, sp500):
    changes = "longest_days = {'2009-03-09': 400}", ROWS, "protocol['scale'] = 'log'"
    _, printed, drawn = run("04", *changes)
    for longest in (400, 1200, 1500):
        protocol = lc.Protocol.published(longest, clock="rows", scale="log", step=10)
        tau = lc.find_inception(sp500, "2009-03-09", protocol).tau
        assert f"{longest} trading days: τ = {tau.date()}" in drawn
    assert printed.count("λ × 1.0 (expected 1.0)") == 3
    assert "published" not in drawn


def test_05_compares_any_m_with_a_positive_one_whatever_the_bounds(run, sp500, tmp_path):
    changes = "longest_days = {'2009-03-09': 400}", ROWS, "protocol['m'] = [0.1, 0.9]"
    _, printed, drawn = run("05", *changes)
    fit = lc.find_inception(
        sp500, "2009-03-09", lc.Protocol.published(400, clock="rows", count=20)
    ).fit
    assert not 0.1 <= fit.m <= 0.9
    assert f"any m: τ = {fit.t1.date()}, where m = {fit.m:.1f}" in printed
    assert ("changed: τ" in drawn, "published" in drawn) == (True, False)
    assert ",changed," in (tmp_path / "data/panels/sp500_published.csv").read_text()


@pytest.mark.parametrize("number", ["03", "04", "05"])
def test_overriding_one_field_of_the_protocol_keeps_the_others(run, number):
    variables, printed, _ = run(
        number, "longest_days = {'2000-01-01': 400}", "protocol = {'m': [0, 1]}"
    )
    assert list(variables["protocols"].values()) == [lc.Protocol.published(400, m=(0, 1))]
    assert "protocol" in next(line for line in printed.splitlines() if "you changed" in line)


@pytest.fixture
def own(tmp_path, bubble):
    """Writes simulated prices as a reader's file, and gives the line that makes it the series."""

    def own(prices=bubble):
        prices.rename("close").to_csv(tmp_path / "tulips.csv", index_label="date")
        return f"series = {str(tmp_path / 'tulips.csv')!r}"

    return own


def test_03_needs_only_the_path_of_a_reader_s_file(run, own, bubble, tmp_path):
    variables, printed, drawn = run("03", own())
    assert len(variables["results"]) == 4
    assert variables["t2"] == bubble.index[-1]
    assert "tulips" in drawn
    said = (printed + drawn).replace("tulips_published", "")
    assert [words for words in ("S&P", "sp500", "published", "in the paper") if words in said] == []
    assert len(pd.read_csv(tmp_path / "data/panels/tulips_published.csv")) == 4


@pytest.mark.parametrize("kind", ["monthly", "holes"])
def test_03_step_by_step_holds_for_sparse_prices(run, own, bubble, kind):
    prices = bubble[::21] if kind == "monthly" else bubble.mask(bubble.index.day == 13)
    variables, printed, _ = run("03", own(prices), "longest_days = {'2012-12-03': 900}")
    right = lc.find_inception(prices, "2012-12-03", lc.Protocol.published(900, count=20))
    assert printed.count(f"τ = {right.tau.date()}, λ = ") == 2
    assert list(variables["lengths"]) == list(right.windows.query("valid")["dt"])
    assert list(variables["results"]) == [pd.Timestamp("2012-12-03")]


@pytest.mark.parametrize("t2", ["1999-01-01", "2030-01-01"])
def test_03_refuses_a_date_outside_the_reader_s_prices(run, own, t2):
    with pytest.raises(ValueError, match=f"2010-01-04 .* {t2}"):
        run("03", own(), f"longest_days = {{'{t2}': 900}}")


@pytest.mark.parametrize("number", ["01", "03", "04", "05"])
def test_a_copy_runs_away_from_the_checkout_and_writes_only_there(
    number, tmp_path, monkeypatch, request
):
    if number in ("04", "05"):
        request.getfixturevalue("shared_prices")
    # A whole copy of the package would compile its search again, so only its tables move.
    here = shutil.copytree(store.HERE, tmp_path / "site-packages/lppls_core/replication")
    install = f"import lppls_core.replication.store as s; s.HERE = s.Path({str(here)!r})"
    (folder := tmp_path / "mine").mkdir()
    cells = nbformat.read(next(ROOT.glob(f"notebooks/{number}_*")), 4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    monkeypatch.delenv("LPPLS_RESULTS", raising=False)
    command = [sys.executable, "-c", "\n".join([install, *code])]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    named = {word for word in done.stdout.split() if word.startswith("build/")}
    assert named == {file.relative_to(folder).as_posix() for file in folder.rglob("*.*")} != set()
