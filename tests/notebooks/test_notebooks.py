"""Rerun each notebook under nbval, in a scratch copy of the project, and try their runner.

Stored outputs must be matched exactly when the prices have the fingerprint that the stored
notebooks print. Yahoo revises its history, so with any other prices the notebook must still run,
and the τ and λ that it saves must be within tolerance of the committed ones.
"""

import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import catalogue
import nbformat
import numpy as np
import pandas as pd
import pytest
import results
import run_notebooks

from lppls_core.replication import panels
from lppls_tools import workers

ROOT = Path(__file__).parents[2]
NOTEBOOKS = catalogue.read(ROOT)
INDEX_NOTEBOOK = {"sp500": "03", "ibovespa": "04", "ssec": "05"}
# No notebook makes these. data/README.md says what does.
MADE_ELSEWHERE = ["published.csv", "drawing.csv", "montecarlo/*", "monitor/agreement.csv"]
MADE_ELSEWHERE += ["trust/episodes.csv", "markets/*", "claims/literal.csv", "claims/plateau.csv"]


def prepare(number, folder):
    """A copy of the notebook and the project's outputs, and the indices whose prices differ."""
    entry, differing, prices = NOTEBOOKS[number], [], panels.available()
    notebook = nbformat.read(entry.path, 4)
    for name in sorted(entry.indices):
        if name in prices:
            stored = NOTEBOOKS[INDEX_NOTEBOOK[name]].path.read_text(encoding="utf-8")
            assert "fingerprint" in stored
            differing += [] if panels.describe(prices[name]) in stored else [name]
        elif name in entry.needs:
            pytest.skip(f"no {name} prices: run `make data` or set LPPLS_DATA")
    for cell in notebook.cells:
        tags = cell.metadata.setdefault("tags", [])
        if "parameters" in tags:
            cell.source += "\n" + entry.small
        if differing or "full-size" in tags:
            tags.append("nbval-ignore-output")
    for name in ("data", "figures"):
        shutil.copytree(ROOT / name, folder / name)
    nbformat.write(notebook, folder / "copy.ipynb")
    return folder / "copy.ipynb", differing


def nbval(path):
    workers.compile_engine()  # or the first notebook would print the notice of it
    command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", path.name]
    alone = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "nbval.plugin"}
    return subprocess.run(command, cwd=path.parent, env=alone, capture_output=True, text=True)


def assert_within_tolerance(name, folder):
    """λ within 5%. τ within 15 days, or in a dip that all but tied in the committed scan."""
    compared = 0
    for protocol in panels.PROTOCOLS:
        file = f"{name}_{protocol}.csv"
        scans = pd.read_csv(ROOT / "data/scans" / file, parse_dates=["t1"])
        for t2, scan in scans.groupby("t2"):
            old, new = (
                pd.read_csv(root / "data/panels" / file, index_col="t2").loc[t2]
                for root in (ROOT, folder)
            )
            if old["windows"] != new["windows"]:
                assert "cut short" in old["cautions"] + new["cautions"]
                continue
            costs, near = scan["chi2_lambda"], (scan["t1"] - pd.Timestamp(new["tau"])).abs()
            assert new["lam"] == pytest.approx(old["lam"], rel=0.05), file
            assert costs[near.dt.days <= 15].min() <= costs.min() + 0.02 * np.ptp(costs), file
            compared += 1
    assert compared >= 6


def contents(folder):
    """Every committed kind of file in a copy of the project."""
    files = (
        file for name in ("data", "figures", "notebooks") for file in folder.glob(f"{name}/**/*")
    )
    return {file.relative_to(folder): file.read_bytes() for file in files if file.is_file()}


@pytest.fixture
def project(tmp_path):
    for name in ("data", "figures", "notebooks"):
        shutil.copytree(ROOT / name, tmp_path / name)
    return tmp_path


@pytest.fixture
def runner(project, monkeypatch, capsys):
    """Runs the notebooks' runner in the copy, and returns its exit status and what it printed."""
    monkeypatch.chdir(project)
    monkeypatch.setattr(run_notebooks, "ROOT", project)
    monkeypatch.setattr(run_notebooks, "RUNS", project / "build" / "run")
    return lambda *words: (run_notebooks.main(list(words)), "".join(capsys.readouterr()))


def test_every_notebook_is_listed_and_every_committed_result_has_one_owner():
    assert {entry.path for entry in NOTEBOOKS.values()} == set(ROOT.glob("notebooks/*.ipynb"))
    assert all(entry.target and entry.owned for n, entry in NOTEBOOKS.items() if n != "07")
    committed = [f for f in results.saved_files(ROOT) if not any(map(f.match, MADE_ELSEWHERE))]
    assert sorted(file for entry in NOTEBOOKS.values() for file in entry.owned) == committed


@pytest.mark.parametrize("number", NOTEBOOKS)
def test_the_notebook_is_stored_whole(number):
    """nbval compares nothing in a cell that was never run."""
    cells = [c for c in nbformat.read(NOTEBOOKS[number].path, 4).cells if c.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in cells) == 1
    assert any(cell.outputs and "full-size" not in cell.metadata.get("tags", []) for cell in cells)


@pytest.mark.parametrize("number", NOTEBOOKS)
def test_the_notebook_gives_its_stored_outputs(number, tmp_path):
    path, differing = prepare(number, tmp_path)
    before, done, saved = contents(tmp_path), nbval(path), tmp_path / "build" / "trials"
    assert done.returncode == 0, done.stdout
    assert contents(tmp_path) == before
    assert NOTEBOOKS[number].faults(saved, len(panels.available()) == 3) == []
    if not differing and not NOTEBOOKS[number].small:
        assert results.differences(saved, ROOT) == {}
    for name in differing:
        if INDEX_NOTEBOOK[name] == number:
            assert_within_tolerance(name, saved)
    if differing:
        warnings.warn(f"other {differing} prices: {number} was not compared exactly", stacklevel=1)


def test_nbval_fails_on_a_wrong_tau_and_on_a_wrong_lambda(tmp_path, monkeypatch):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    path, _ = prepare("03", tmp_path)
    notebook = nbformat.read(path, 4)
    tables = [cell.outputs[0].data for cell in notebook.cells if "panels.record" in cell.source]
    for table, protocol, column in zip(tables, panels.PROTOCOLS, ("tau", "lam"), strict=True):
        value = pd.read_csv(ROOT / f"data/panels/sp500_{protocol}.csv")[column][0]
        right = value if column == "tau" else f"{value:.2e}"
        for kind in table:
            table[kind] = table[kind].replace(right, "0" + right[1:])
    nbformat.write(notebook, path)
    assert re.search(r"\b2 failed", nbval(path).stdout)


def test_other_prices_are_reported_and_replace_nothing(sp500, project, runner, monkeypatch):
    revised = sp500 * np.random.default_rng(0).normal(1, 2e-4, len(sp500))
    revised.rename("close").drop(sp500.index[5000]).to_csv(project / "sp500.csv")
    monkeypatch.setenv("LPPLS_DATA", str(project))
    before, (status, said), saved = contents(project), runner("03"), project / "build/run/03"
    assert (status, contents(project) == before) == (0, True)
    for words in ("sp500 prices are not those", "λ ", "Nothing committed was replaced"):
        assert words in said
    assert "\r" not in said
    assert_within_tolerance("sp500", saved)
    table = pd.read_csv(path := saved / "data/panels/sp500_published.csv")
    for wrong in (table.assign(lam=table["lam"] * 1.1), table.assign(tau=table["tau_np"])):
        wrong.to_csv(path, index=False)
        with pytest.raises(AssertionError, match="sp500_published"):
            assert_within_tolerance("sp500", saved)


def test_a_t2_that_the_paper_lacks_works_but_replaces_nothing(project, runner, monkeypatch):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    notebook = nbformat.read(path := project / "notebooks" / NOTEBOOKS["03"].path.name, 4)
    notebook.cells[1].source += "\nlongest_days, protocol['count'] = {'2014-06-02': 300}, 6"
    nbformat.write(notebook, path)
    before, (status, said) = contents(project), runner("03", "--strict")
    assert (status, "other rows" in said) == (1, True)
    assert contents(project) == before
    assert "up to date" in runner("03", "--accept")[1]
    assert "not in the paper" in path.read_text(encoding="utf-8")
    assert list(pd.read_csv(project / "data/panels/sp500_published.csv")["t2"]) == ["2014-06-02"]


@pytest.fixture
def pretend(runner, project, monkeypatch):
    """Runs the runner on a notebook 01 that saves copies of just these committed files."""

    def run(files, *flags):
        def build(*_):
            shutil.rmtree(folder := project / "build/run/01", ignore_errors=True)
            for file in files:
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / file, folder / file)

        monkeypatch.setattr(run_notebooks, "build", build)
        monkeypatch.setattr(run_notebooks, "INDICES", ["sp500"])
        return runner("01", *flags)

    return run


@pytest.mark.parametrize("flags", [[], ["--strict"], ["--accept"]])
def test_a_notebook_must_save_just_what_it_owns(pretend, project, flags):
    owned, before = NOTEBOOKS["01"].owned, contents(project)
    for files, words in (
        (set(), "did not save data/ols/figure.csv"),
        (owned - {Path("figures/figure1_ols.pdf")}, "did not save figures/figure1_ols.pdf"),
        (owned | {Path("data/verdict.csv")}, "saved data/verdict.csv, which"),
    ):
        status, said = pretend(files, *flags)
        assert (status, words in said, "every τ" in said) == (1, True, False)
    assert contents(project) == before


def test_reproduced_needs_committed_tables_to_compare_with(pretend, project):
    status, said = pretend(NOTEBOOKS["01"].owned, "--strict")
    assert (status, "Reproduced:" in said, "(4 tables)" in said) == (0, True, True)
    (project / "data/ols/text.csv").unlink()
    said = pretend(NOTEBOOKS["01"].owned)[1]
    assert ("Reproduced" in said, "(3 tables)" in said) == (False, True)
    shutil.rmtree(project / "data/ols")
    status, said = pretend(NOTEBOOKS["01"].owned, "--strict")
    assert (status, "No table was compared" in said, "every τ" in said) == (1, True, False)


def test_a_target_stands_for_its_notebooks_and_an_unknown_one_is_refused():
    assert catalogue.select(NOTEBOOKS, ["02", "figures"]) == ["02", "01", "03", "04", "05", "06"]
    with pytest.raises(ValueError, match="no notebook and no target 99"):
        catalogue.select(NOTEBOOKS, ["99"])


def test_without_prices_the_runner_lists_what_it_left_and_strict_fails(
    runner, tmp_path, monkeypatch
):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    monkeypatch.setenv("LPPLS_CACHE", str(tmp_path))
    for flags, status in (([], 0), (["--strict"], 1)):
        returned, said = runner("04", "05", *flags)
        assert returned == status
        for words in ("Not regenerated", "Figure 5", "Figure 6", "make data", "LPPLS_DATA to"):
            assert words in said
