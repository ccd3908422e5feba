"""Run a notebook through papermill, leaving the notebook's own file as it is."""

import sys
from pathlib import Path

import papermill
from traitlets.config import Config

# Nobody will type in these kernels, and their figures lay themselves out.
KERNEL_OPTIONS = [
    "--HistoryManager.enabled=False",
    "--InlineBackend.print_figure_kwargs={'bbox_inches': None}",
]
# Importing and drawing make millions of objects, and hardly any garbage to look for.
COLLECT_RARELY = "import gc; gc.set_threshold(500_000); del gc"


def execute(path: Path, parameters=None, environment=None, compile_first=True, **options):
    """The executed notebook. ``environment`` adds variables to its kernel's alone.

    ``compile_first`` compiles the search here, so that its notice stays out of the notebook.
    """
    if compile_first:
        from lppls_tools.workers import compile_engine

        compile_engine()
    setting = f"import os; os.environ.update({environment or {}!r}); del os"
    notebook = papermill.execute_notebook(
        path,
        None,  # it is returned, and not written out after every cell
        parameters,
        request_save_on_cell_execute=False,
        progress_bar=sys.stderr.isatty() and {"desc": path.stem, "leave": False},
        extra_arguments=[*KERNEL_OPTIONS, f"--IPKernelApp.exec_lines={COLLECT_RARELY}; {setting}"],
        shutdown_kernel="immediate",  # it has nothing left to save
        config=Config({"KernelManager": {"transport_encryption": "auto"}}),
        **options,
    )
    if any(cell.cell_type == "code" and not cell.execution_count for cell in notebook.cells):
        raise ValueError(f"{path.name} stopped before its last cell")
    return notebook
