"""Is there a bubble in your prices, and since when? Tools that go beyond the paper.

>>> import lppls_tools as lt
>>> print(lt.diagnose(lt.load_index("sp500"), t2="1987-07-15"))

The names listed here are the supported interface, which docs/api.md describes. They include those
of `lppls_core`, the replication on which this package is built, so one import is enough.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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
    "diagnose",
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
