"""What the tests and the packages' doctests share."""

import os
from pathlib import Path

import matplotlib
import pytest

collect_ignore_glob = ["tests/*conftest.py"]  # they have no doctests, and their names clash

os.environ["LPPLS_OFFLINE"] = "1"
matplotlib.use("agg")
if folder := os.environ.get("LPPLS_DATA"):  # notebooks and commands are run from other folders
    os.environ["LPPLS_DATA"] = str(Path(folder).expanduser().resolve())


@pytest.fixture(autouse=True)
def compiled_before_doctests(request):
    """Or the notice of a first compile could be taken for an example's output."""
    if isinstance(request.node, pytest.DoctestItem):
        from lppls_core.engine.search import compile_search

        compile_search()
