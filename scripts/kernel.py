"""Run a notebook through papermill, leaving the notebook's own file as it is."""

import os
import sys
import tempfile
from pathlib import Path

import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from runner import interruption

from lppls_core.engine.search import compile_search

# Nobody will type in these kernels, and their figures lay themselves out.
KERNEL_OPTIONS = [
    "--HistoryManager.enabled=False",
    "--InlineBackend.print_figure_kwargs={'bbox_inches': None}",
    "--IPKernelApp.exec_PYTHONSTARTUP=False",
]


def _manager_class(environment: dict[str, str], provisioner) -> type[AsyncKernelManager]:
    class Manager(AsyncKernelManager):
        """Starts this very Python, whichever kernels the user has registered with Jupyter."""

        def __init__(self, **options):
            super().__init__(**options, transport_encryption="auto")
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
            if provisioner:
                provisioner.parent = self
                provisioner.kernel_spec = self.kernel_spec
                self.provisioner = provisioner

        async def start_kernel(self, **options):
            await super().start_kernel(**options, env=os.environ | environment)
            interruption.kernels.add(self.provisioner.pid)

        async def cleanup_resources(self, restart=False):
            interruption.kernels.discard(self.provisioner.pid)
            await super().cleanup_resources(restart)

    return Manager


def execute(
    notebook, parameters=None, environment=None, compile_first=True, provisioner=None, **options
):
    """The executed copy of a notebook, which is given by its path or as a node.

    ``environment`` adds variables to its kernel's alone. ``compile_first`` compiles the search
    here, so that its notice stays out of the notebook. ``provisioner`` supplies the kernel's
    process, which is otherwise a new one.
    """
    if compile_first:
        compile_search()
    name = notebook.name if isinstance(notebook, Path) else "The notebook"
    prepare = (
        f"__import__('sys').path[:] = {sys.path!a}; __import__('runner.inside').inside.prepare()"
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as no_profile:
        executed = papermill.execute_notebook(
            notebook,
            None,  # it is returned, and not written out after every cell
            parameters,
            request_save_on_cell_execute=False,
            kernel_name="python3",
            progress_bar=sys.stderr.isatty() and {"desc": Path(name).stem, "leave": False},
            extra_arguments=[
                *KERNEL_OPTIONS,
                f"--ipython-dir={no_profile}",  # which keeps a user's start-up files out
                f"--IPKernelApp.exec_lines={prepare}",
            ],
            shutdown_kernel="immediate",  # it has nothing left to save
            kernel_manager_class=_manager_class(environment or {}, provisioner),
            **options,
        )
    code = [cell for cell in executed.cells if cell.cell_type == "code" and cell.source.strip()]
    stopped = any(output.output_type == "error" for cell in code for output in cell.outputs)
    if stopped or not all(cell.execution_count for cell in code):
        raise ValueError(f"{name} stopped before its end")
    return executed
