import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@pytest.fixture
def run_cells(tmp_path, monkeypatch, capsys):
    """Runs a notebook with changed parameters: its variables, output, and its figures' words."""
    monkeypatch.setenv("LPPLS_RESULTS", str(tmp_path))
    monkeypatch.setattr(plt, "show", plt.figure)

    def run_cells(number, *changes):
        variables = {}
        with plt.rc_context(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "More than 20 figures")
            for cell in nbformat.read(next(NOTEBOOKS.glob(f"{number}_*")), 4).cells:
                if cell.cell_type == "code":
                    exec(cell.source, variables)
                if "parameters" in cell.metadata.get("tags", []):
                    exec("\n".join(changes), variables)
        texts = (t for k in plt.get_fignums() for t in plt.figure(k).findobj(plt.Text))
        return variables, capsys.readouterr().out, "\n".join(text.get_text() for text in texts)

    return run_cells
