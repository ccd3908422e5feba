"""Rerun each notebook under nbval, in a scratch copy of the project, and try their runner.

Stored outputs must be matched exactly when the prices have the fingerprint that data/reference/
holds. Yahoo revises its history, so with any other prices the notebook must still run,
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
import run_notebooks
from runner import reference, results, tables

from lppls_core.engine.search import compile_search
from lppls_core.prices.series import fingerprint
from lppls_core.replication import panels

ROOT = Path(__file__).parents[2]
NOTEBOOKS = catalogue.read(ROOT)
INDEX_NOTEBOOK = {"sp500": "03", "ibovespa": "04", "ssec": "05"}
# No notebook makes these. data/README.md says what does.
MADE_ELSEWHERE = ["published.csv", "drawing*", "montecarlo/*", "monitor/agreement.csv"]
MADE_ELSEWHERE += ["trust/episodes.csv", "markets/*", "claims/literal.csv", "claims/plateau.csv"]


def prepare(number, folder):
    """A copy of the notebook and the project's outputs, and the indices whose prices differ."""
    entry, differing, prices = NOTEBOOKS[number], [], panels.available()
    notebook = nbformat.read(entry.path, 4)
    for name in sorted(entry.indices):
        if name in prices:
            committed = reference.read(ROOT, number).prices[name]
            differing += [] if fingerprint(prices[name]) == committed else [name]
        elif name in entry.needs:
            pytest.skip(f"no {name} prices: run `make data` or set LPPLS_DATA")
    for cell in notebook.cells:
        tags = cell.metadata.setdefault("tags", [])
        if "parameters" in tags:
            cell.source += "\n" + entry.small
        if differing or not entry.indices <= prices.keys() or "full-size" in tags:
            tags.append("nbval-ignore-output")
    for name in ("data", "figures"):
        shutil.copytree(ROOT / name, folder / name)
    nbformat.write(notebook, folder / "copy.ipynb")
    return folder / "copy.ipynb", differing


def nbval(path):
    compile_search()  # or the first notebook would print the notice of it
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
    monkeypatch.setattr(sys, "path", list(sys.path))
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
def test_the_reference_describes_the_committed_figures(number):
    entry, committed = NOTEBOOKS[number], reference.read(ROOT, number)
    pictures = entry.owned - set(entry.table_files)
    assert committed.checksums == {f.as_posix(): results.checksum(ROOT / f) for f in pictures}
    assert (set(committed.sketches), set(committed.prices)) == (set(entry.figures), entry.indices)


@pytest.mark.slow
@pytest.mark.parametrize("number", NOTEBOOKS)
def test_the_notebook_gives_its_stored_outputs(number, tmp_path):
    path, differing = prepare(number, tmp_path)
    before, done, saved = contents(tmp_path), nbval(path), tmp_path / "build" / "trials"
    assert done.returncode == 0, done.stdout
    assert contents(tmp_path) == before
    assert NOTEBOOKS[number].faults(saved, len(panels.available()) == 3) == []
    if not differing and not NOTEBOOKS[number].small:
        for file in NOTEBOOKS[number].table_files:
            assert tables.differences(saved / file, ROOT / file) == [], file
    for name in differing:
        if INDEX_NOTEBOOK[name] == number:
            assert_within_tolerance(name, saved)
    if differing:
        warnings.warn(f"other {differing} prices: {number} was not compared exactly", stacklevel=1)


@pytest.mark.slow
def test_nbval_fails_on_a_wrong_tau_and_on_a_wrong_lambda(tmp_path, monkeypatch):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    path, _ = prepare("03", tmp_path)
    notebook = nbformat.read(path, 4)
    tables = [cell.outputs[-1].data for cell in notebook.cells if "panels.record" in cell.source]
    for table, protocol, column in zip(tables, panels.PROTOCOLS, ("tau", "lam"), strict=True):
        value = pd.read_csv(ROOT / f"data/panels/sp500_{protocol}.csv")[column][0]
        right = value if column == "tau" else f"{value:.2e}"
        for kind in table:
            table[kind] = table[kind].replace(right, "0" + right[1:])
    nbformat.write(notebook, path)
    assert re.search(r"\b2 failed", nbval(path).stdout)


@pytest.mark.slow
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
