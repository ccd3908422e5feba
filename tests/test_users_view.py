"""What a type checker and a notebook's kernel make of the packages."""

import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
PROGRAM = """import lppls_core as lc
import lppls_tools as lt
from lppls_core.replication import panels

lc.find_inception([1.0], None, lc.Protocol.recommended()).tau, lc.monitor, lt.diagnose([1.0]).answer
lc.find_inceptoin
lt.diagnoze
panels.lode
lc.find_inception([1.0]).tua
"""

pytestmark = pytest.mark.slow


def test_mypy_reports_each_misspelt_name_and_no_other(tmp_path):
    (tmp_path / "mine.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "mine.py"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    errors = [line for line in printed.splitlines() if ": error:" in line]
    assert len(errors) == 4, printed
    for name, error in zip(["find_inceptoin", "diagnoze", "lode", "tua"], errors, strict=True):
        assert name in error


def test_a_plot_is_shown_once_wherever_it_stands_in_a_cell(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    making = "import lppls_core as lc; best = lc.lagrange([1, 2, 3], [1, 1, 2])"
    cells = [making, "best.plot()", "best.plot();", "best.plot()\nprint()", "shown = best.plot()"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3").execute()
    pictures = [sum("image/png" in o.get("data", ()) for o in c.outputs) for c in notebook.cells]
    assert pictures == [0, 1, 1, 1, 1]
