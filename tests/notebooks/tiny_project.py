"""A project of two notebooks that take a moment, on which the tests try the runner."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import run_notebooks

ROOT = Path(__file__).parents[2]
CATALOGUE = """
[01]
target = "figures"
needs = ["sp500"]
tables = ["one"]
figures = ["figure1_line"]

[02]
target = "figures"
tables = ["two"]
"""
SETUP = """
import matplotlib.pyplot as plt
import pandas as pd
from lppls_core.replication import store
lam, heights = 2e-8, [1, 3, 2]
"""
TABLE = """
table = pd.DataFrame({"t2": ["2000-01-01"], "tau": ["1998-11-05"], "lam": [lam]})
store.save_table("%s", table)
"""
FIGURE = """
figure, ax = plt.subplots(figsize=(2, 1.5))
ax.plot(heights)
store.show("figure1_line", figure)
"""
CELLS = {
    "01": [SETUP, TABLE % "one", FIGURE, "print('It began on 1998-11-05.')"],
    "02": [SETUP, TABLE % "two"],
}


class Project:
    def __init__(self, root):
        self.root = root

    def __truediv__(self, name):
        return self.root / name

    def notebook(self, number):
        return self.root / "notebooks" / f"{number}_tiny.ipynb"

    def replace(self, file, old, new):
        text = (self.root / file).read_text(encoding="utf-8")
        assert old in text
        (self.root / file).write_text(text.replace(old, new), encoding="utf-8")

    def add_code(self, number, code, cell=0):
        notebook = nbformat.read(self.notebook(number), 4)
        notebook.cells[cell].source += f"\n{code}"
        nbformat.write(notebook, self.notebook(number))

    def contents(self):
        """Every file outside build/."""
        files = (file for file in self.root.rglob("*") if file.is_file())
        names = (file.relative_to(self.root) for file in files)
        return {name: (self / name).read_bytes() for name in names if name.parts[0] != "build"}

    def start(self, *words, **variables):
        """The runner as a process of its own, as a terminal would start it."""
        return subprocess.Popen(
            [sys.executable, ROOT / "scripts/run_notebooks.py", *words],
            cwd=self.root,
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        )


def _enter(root, patch):
    patch.chdir(root)
    patch.setattr(sys, "path", list(sys.path))
    for name in ("LPPLS_DATA", "LPPLS_PRICES", "LPPLS_RESULTS"):
        patch.delenv(name, raising=False)
    patch.setenv("LPPLS_OFFLINE", "1")
    patch.setenv("LPPLS_CACHE", str(root / "build" / "cache"))


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("accepted"))
    for name in ("notebooks", "data"):
        (project / name).mkdir()
    shutil.copy(ROOT / "data/published.csv", project / "data")
    (project / "notebooks/notebooks.toml").write_text(CATALOGUE, encoding="utf-8")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for number, sources in CELLS.items():
        cells = [nbformat.v4.new_code_cell(source.strip()) for source in sources]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, project.notebook(number))
    with pytest.MonkeyPatch.context() as patch:
        _enter(project.root, patch)
        assert run_notebooks.main(["figures", "--accept"]) == 0
        assert run_notebooks.main(["figures", "--strict"]) == 0
    return project.root


@pytest.fixture
def project(accepted, tmp_path, monkeypatch):
    """A copy whose results are committed and up to date, as the working folder."""
    shutil.copytree(accepted, root := tmp_path / "my pröject")
    _enter(root, monkeypatch)
    return Project(root)


@pytest.fixture
def run(project, capsys):
    """Runs the runner here, and returns its exit status and what it printed."""
    return lambda *words: (run_notebooks.main(list(words)), "".join(capsys.readouterr()))
