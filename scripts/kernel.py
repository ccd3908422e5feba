"""Run a notebook through papermill, leaving the notebook's own file as it is."""

import sys
import tempfile
from pathlib import Path

import papermill
from traitlets.config import Config

from lppls_core.engine.search import compile_engine


def execute(path: Path, parameters=None, environment=None, **options):
    """The executed notebook. ``environment`` adds variables to its kernel's alone."""
    setting = f"import os; os.environ.update({environment or {}!r}); del os"
    compile_engine()  # here, where the notice is seen at once and stays out of the notebook
    with tempfile.TemporaryDirectory() as scratch:
        notebook = papermill.execute_notebook(
            path,
            Path(scratch, path.name),
            parameters,
            progress_bar=sys.stderr.isatty() and {"desc": path.stem, "leave": False},
            extra_arguments=[f"--IPKernelApp.exec_lines={setting}"],
            shutdown_kernel="immediate",  # it has nothing left to save
            config=Config({"KernelManager": {"transport_encryption": "auto"}}),
            **options,
        )
    if any(cell.cell_type == "code" and not cell.execution_count for cell in notebook.cells):
        raise ValueError(f"{path.name} stopped before its last cell")
    return notebook
