"""Notebooks 03 to 05 say true things under other parameters than their own."""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

import lppls_core as lc
from lppls_core.replication import store

ROOT = Path(__file__).parents[2]
QUICK = "series, protocol['count'] = 'sp500', 20"
ROWS = "protocol['clock'] = 'rows'"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a notebook's cells on the S&P 500: its variables, output, and its figures' words."""
    monkeypatch.setenv("LPPLS_RESULTS", str(tmp_path))
    monkeypatch.setattr(store, "show", lambda name, figure: None)
    monkeypatch.setattr(plt, "show", plt.figure)

    def run(number, *changes):
        variables = {}
        with plt.rc_context(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "More than 20 figures")
            for cell in nbformat.read(next(ROOT.glob(f"notebooks/{number}_*")), 4).cells:
                if cell.cell_type == "code":
                    exec(cell.source, variables)
                if "parameters" in cell.metadata.get("tags", []):
                    exec("\n".join([QUICK, *changes]), variables)
        texts = (t for k in plt.get_fignums() for t in plt.figure(k).findobj(plt.Text))
        return variables, capsys.readouterr().out, "\n".join(text.get_text() for text in texts)

    return run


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
    assert ("changed protocol" in drawn, "published" in drawn) == (True, False)


def test_03_calls_the_fall_to_2009_a_fall(run, sp500):
    variables, _, drawn = run("03", "longest_days = {'2009-03-09': 800}", "protocol['count'] = 60")
    tau = variables["result"].tau
    fall = 1 - sp500["2009-03-09"] / sp500[tau:].iloc[0]
    assert fall > 0.4
    assert f"this fall began on {tau.date()}" in drawn
    assert ("rise" in drawn, "published protocol" in drawn) == (False, True)


def test_04_names_the_ranges_that_it_scanned_and_the_scale_that_it_fitted(run, sp500):
    changes = "longest_days = {'2009-03-09': 400}", ROWS, "protocol['scale'] = 'log'"
    _, printed, drawn = run("04", *changes)
    for longest in (400, 1600, 2000):
        protocol = lc.Protocol.published(longest, clock="rows", scale="log", step=5)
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
