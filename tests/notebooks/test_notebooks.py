"""Rerun each notebook under nbval, in a scratch copy of the project.

Stored outputs must be matched exactly when the prices have the fingerprint that the stored
notebooks print. Yahoo revises its history, so with any other prices the notebook must still run,
and the τ and λ that it saves must be within tolerance of the committed ones.
"""

import importlib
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

from lppls_core.replication import panels

ROOT = Path(__file__).parents[2]
NOTEBOOKS = {path.name[:2]: path for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
INDEX_NOTEBOOK = {"sp500": "03", "ibovespa": "04", "ssec": "05"}
USES = {"01": [], "02": [], "04": ["ibovespa"], "05": ["ssec"], "06": list(INDEX_NOTEBOOK)}
# The studies run at a small size. Their cells tagged "full-size" must run but are not compared.
SMALL = {
    "08": "indices, resamples, progress = ['sp500'], 19, False",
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
    command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", path.name]
    alone = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "nbval.plugin"}
    return subprocess.run(command, cwd=path.parent, env=alone, capture_output=True, text=True)


def assert_within_tolerance(name, folder):
    """λ within 5%. τ within 15 days, or in a dip that all but tied in the committed scan."""
    compared = 0
    for path in ROOT.glob(f"data/scans/{name}_*.csv"):
        _, protocol, t2 = path.stem.split("_")
        old, new = (
            pd.read_csv(root / f"data/panels/{name}_{protocol}.csv", index_col="t2").loc[t2]
            for root in (ROOT, folder)
        )
        if old["windows"] != new["windows"]:
            assert "cut short" in old["cautions"] + new["cautions"]
            continue
        scan = pd.read_csv(path, parse_dates=["t1"])
        costs, near = scan["chi2_lambda"], (scan["t1"] - pd.Timestamp(new["tau"])).abs()
        assert new["lam"] == pytest.approx(old["lam"], rel=0.05), path.stem
        assert costs[near.dt.days <= 15].min() <= costs.min() + 0.02 * np.ptp(costs), path.stem
        compared += 1
    assert compared >= 6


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
    done = nbval(path)
    assert done.returncode == 0, done.stdout
    for name in differing:
        if INDEX_NOTEBOOK[name] == number:
            assert_within_tolerance(name, tmp_path)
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


def test_slightly_different_prices_pass_and_a_wrong_result_does_not(sp500, tmp_path, monkeypatch):
    revised = sp500 * np.random.default_rng(0).normal(1, 2e-4, len(sp500))
    revised.rename("close").drop(sp500.index[5000]).to_csv(tmp_path / "sp500.csv")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    path, differing = prepare("03", tmp_path)
    assert differing == ["sp500"]
    assert nbval(path).returncode == 0
    assert_within_tolerance("sp500", tmp_path)
    saved = tmp_path / "data/panels/sp500_published.csv"
    table = pd.read_csv(saved)
    for wrong in (table.assign(lam=table["lam"] * 1.1), table.assign(tau=table["tau_np"])):
        wrong.to_csv(saved, index=False)
        with pytest.raises(AssertionError, match="sp500_published"):
            assert_within_tolerance("sp500", tmp_path)


def test_the_runner_knows_which_notebook_wrote_each_figure_and_table(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    products = importlib.import_module("run_notebooks").products
    inputs = {ROOT / "data/published.csv", *ROOT.glob("data/montecarlo/*")}
    saved = {*ROOT.glob("data/**/*.csv"), *ROOT.glob("figures/*.p*")} - inputs
    assert sorted(file for number in NOTEBOOKS for file in products(number)) == sorted(saved)


def test_without_prices_the_runner_lists_what_it_left_and_strict_fails(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k != "LPPLS_DATA"}
    environment["LPPLS_CACHE"] = str(tmp_path)
    command = [sys.executable, ROOT / "scripts/run_notebooks.py", "04", "05"]
    for flags, status in (([], 0), (["--strict"], 1)):
        done = subprocess.run(command + flags, env=environment, capture_output=True, text=True)
        assert done.returncode == status
        for words in ("Not regenerated", "Figure 5", "Figure 6", "make data", "LPPLS_DATA to"):
            assert words in done.stdout


def test_analyse_leaves_a_report_of_the_user_s_file(bubble, tmp_path):
    bubble.rename("Close").rename_axis("Date").to_csv(tmp_path / "my $(odd) 'name'.csv")
    settings = {
        "FILE": "my $(odd) 'name'.csv",
        "T2": "2012-12-03",
        "OPTIONS": "--longest 600 --step 30",
    }
    environment = os.environ | {f"ANALYSE_{key}": value for key, value in settings.items()}
    subprocess.run(
        [sys.executable, ROOT / "scripts/analyse.py"], cwd=tmp_path, env=environment, check=True
    )
    report = (tmp_path / "reports/my_odd_name_2012-12-03.html").read_text(encoding="utf-8")
    assert "20 windows of 30 to 600 rows" in report
    assert report.count("data:image/png") >= 2
