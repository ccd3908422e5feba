"""Date the start of a financial bubble, after Demos & Sornette (2017), arXiv:1707.07162.

>>> import lppls_core as lc
>>> result = lc.find_inception(lc.load_index("sp500"), t2="2007-06-01")

The names listed here are the supported interface; docs/api.md describes them. The paper's method
is in the folder `method`, and docs/development.md has a map of the others.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import released_paths

if TYPE_CHECKING:
    from .public import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "Assessment",
    "Filter",
    "Fit",
    "History",
    "Inception",
    "Protocol",
    "assess",
    "find_bubbles",
    "find_inception",
    "fit_window",
    "lagrange",
    "load_index",
    "load_ticker",
    "lppls",
    "monitor",
    "read_many",
    "read_prices",
    "resample",
    "screen",
]


def __getattr__(name: str) -> Any:
    """Load the numerical libraries only when they are needed, so that --help answers at once."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".public", __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]


released_paths.install()
