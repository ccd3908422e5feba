"""The one door to `lppls_tools`, for requests that go beyond the paper.

The paper's computation never opens it. A rule other than the paper's, a data frame and a file of
unknown layout do.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any


def has_tools() -> bool:
    return find_spec("lppls_tools") is not None


def tools(module: str) -> Any:
    """A module of `lppls_tools`."""
    return import_module(f"lppls_tools.{module}")
