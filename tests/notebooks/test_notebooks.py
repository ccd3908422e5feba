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

import nbformat
import numpy as np
import pandas as pd
import pytest
import results
import run_notebooks

from lppls_core import workers
from lppls_core.replication import panels

ROOT = Path(__file__).parents[2]
NOTEBOOKS = {path.name[:2]: path for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
INDEX_NOTEBOOK = {"sp500": "03", "ibovespa": "04", "ssec": "05"}
USES = {"01": [], "02": [], "04": ["ibovespa"], "05": ["ssec"], "06": list(INDEX_NOTEBOOK)}
# The studies run at a small size. Their cells tagged "full-size" must run but are not compared.
SMALL = {
    "07": "resamples = 19",
    "08": "indices, resamples, progress, longest_days = ['sp500'], 19, False, 400",
    "09": "starts, step, progress = {'sp500': '2011-01-01'}, 120, False",
}


def prepare(number, folder):
    """A copy of the notebook and the project's outputs, and the indices whose prices differ."""
    notebook = nbformat.read(NOTEBOOKS[number], 4)
    differing, prices = [], panels.available()
    for name in USES.get(number, ["sp500"]):
        if name in prices:
            stored = NOTEBOOKS[INDEX_NOTEBOOK[name]].read_text(encoding="utf-8")
            assert "fingerprint" in stored
            differing += [] if panels.describe(prices[name]) in stored else [name]
        elif number != "06":
            pytest.skip(f"no {name} prices: run `make data` or set LPPLS_DATA")
    for cell in notebook.cells:
        tags = cell.metadata.setdefault("tags", [])
        if "parameters" in tags and number in SMALL:
            cell.source += "\n" + SMALL[number]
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


@pytest.mark.parametrize("number", NOTEBOOKS)
def test_the_notebook_is_stored_whole(number):
    """nbval compares nothing in a cell that was never run."""
    cells = [c for c in nbformat.read(NOTEBOOKS[number], 4).cells if c.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in cells) == 1
    assert any(cell.outputs and "full-size" not in cell.metadata.get("tags", []) for cell in cells)


@pytest.mark.parametrize("number", NOTEBOOKS)
def test_the_notebook_gives_its_stored_outputs(number, tmp_path):
    path, differing = prepare(number, tmp_path)
    before, done, saved = contents(tmp_path), nbval(path), tmp_path / "build" / "trials"
    assert done.returncode == 0, done.stdout
    assert contents(tmp_path) == before
    if not differing and number not in SMALL:
        assert results.differences(saved, ROOT) == {}
        assert [file for file in results.saved_files(saved) if not (ROOT / file).exists()] == []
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
    notebook = nbformat.read(path := project / "notebooks" / NOTEBOOKS["03"].name, 4)
    notebook.cells[1].source += "\nlongest_days, protocol['count'] = {'2014-06-02': 300}, 6"
    nbformat.write(notebook, path)
    before, (status, said) = contents(project), runner("03", "--strict")
    assert (status, "other rows" in said) == (1, True)
    assert contents(project) == before
    assert "up to date" in runner("03", "--accept")[1]
    assert "not in the paper" in path.read_text(encoding="utf-8")
    assert list(pd.read_csv(project / "data/panels/sp500_published.csv")["t2"]) == ["2014-06-02"]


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


def test_analyse_leaves_a_report_of_the_user_s_file(bubble, tmp_path):
    bubble.rename("Close").rename_axis("Date").to_csv(tmp_path / "my $(odd) 'name'.csv")
    settings = {
        "FILE": "my $(odd) 'name'.csv",
        "T2": "2012-12-03",
        "OPTIONS": "--longest 600 --step 30 --resamples 19",
    }
    environment = os.environ | {f"ANALYSE_{key}": value for key, value in settings.items()}
    subprocess.run(
        [sys.executable, ROOT / "scripts/analyse.py"], cwd=tmp_path, env=environment, check=True
    )
    report = (tmp_path / "reports/my_odd_name_2012-12-03.html").read_text(encoding="utf-8")
    assert "20 windows of 30 to 600 rows" in report
    assert report.count("data:image/png") >= 2
