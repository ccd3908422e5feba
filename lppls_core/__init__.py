"""A replication of Demos & Sornette (2017), arXiv:1707.07162: when did a bubble start?

>>> import lppls_core as lc
>>> result = lc.find_inception(lc.load_index("sp500"), t2="2007-06-01")

This package is the paper and nothing else. Its modules follow the paper's order:

1. `regularisation`: remove the trend λ from the costs of nested windows (section 2).
2. `model`: the LPPLS formula, and `filters` for admitting its fits (section 4.1).
3. `protocol`: every choice that a scan depends on, as the text states it and as the figures show.
4. `scan`: fit the model in every window that ends at t2 (section 4.2).
5. `inception`: the whole way from prices to the start τ. If you read one module, read this one.

`replication` serves notebooks 01 to 06. docs/development.md has a map of the other modules.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import released

if TYPE_CHECKING:
    from .filters import Filter
    from .fit import Fit, fit_window
    from .inception import Inception, find_inception
    from .model import lppls
    from .prices.indices import load_index
    from .prices.yahoo import load_ticker
    from .protocol import Protocol
    from .regularisation import lagrange
    from .released import *  # noqa: F403

__all__ = [
    "Filter",
    "Fit",
    "Inception",
    "Protocol",
    "find_inception",
    "fit_window",
    "lagrange",
    "load_index",
    "load_ticker",
    "lppls",
]
__all__ += released.__all__

# A name is loaded on first use, so that a notebook pays only for what it calls.
_MODULE_OF = {
    "Filter": "filters",
    "Fit": "fit",
    "Inception": "inception",
    "Protocol": "protocol",
    "find_inception": "inception",
    "fit_window": "fit",
    "lagrange": "regularisation",
    "load_index": "prices.indices",
    "load_ticker": "prices.yahoo",
    "lppls": "model",
}


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    return released.find(__name__, name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]


released.install()
