"""Checksums of everything that a notebook's results could depend on."""

import hashlib
import importlib.util
import json
import os
import sys
from collections.abc import Container
from pathlib import Path

from .results import checksum


def _of_json(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def of_folder(folder: Path, leaving_out: Container[Path] = ()) -> str:
    files = (file for file in sorted(folder.rglob("*")) if file.is_file())
    names = (file.relative_to(folder) for file in files if file not in leaving_out)
    kept = (name for name in names if "__pycache__" not in name.parts)
    return _of_json([(name.as_posix(), checksum(folder / name)) for name in kept])


def of_cells(notebook) -> str:
    """A notebook's outputs do not count, as they are what is compared."""
    return _of_json(
        [
            (cell.cell_type, cell.source, cell.metadata.get("tags") or [], cell.get("attachments"))
            for cell in notebook.cells
        ]
    )


def of_software() -> dict[str, object]:
    """The packages' code, the runner's, and what they run on.

    Take this as a run begins. Its kernels have the code that was imported then, so an edit that is
    made during the run must not be recorded as tested.
    """
    here = Path(__file__).parent
    packages = filter(None, map(importlib.util.find_spec, ["lppls_core", "lppls_tools"]))
    installed = {found.name for folder in sys.path for found in Path(folder).glob("*.dist-info")}
    return {
        **{package.name: of_folder(Path(package.origin).parent) for package in packages},
        "runner": [of_folder(here), checksum(here.with_name("kernel.py"))],
        "python": [sys.prefix, sys.version, *sorted(installed)],
        "compiler": {name: os.environ[name] for name in sorted(os.environ) if "NUMBA_" in name},
    }
