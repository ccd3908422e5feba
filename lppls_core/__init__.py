"""A replication of Demos & Sornette (2017), arXiv:1707.07162: when did a bubble start?

>>> import lppls_core as lc
>>> result = lc.find_inception(lc.load_index("sp500"), t2="2007-06-01")
>>> print(result.tau.date())
2003-04-22

This package is the paper and nothing else. Its modules follow the paper's order:

1. `regularisation`: remove the trend λ from the costs of nested windows (section 2).
2. `model`: the LPPLS formula, and `filters` for admitting its fits (section 4.1).
3. `protocol`: every choice that a scan depends on, as the text states it and as the figures show.
4. `scan`: fit the model in every window that ends at t2 (section 4.2).
5. `inception`: the whole way from prices to the start τ. If you read one module, read this one.

`replication` serves notebooks 01 to 06. docs/development.md has a map of the other modules.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import released

# A name is loaded on first use, so that a notebook pays only for what it calls.
_MODULE_OF = {
    "Filter": "filters",
    "Fit": "fit",
    "Inception": "result",
    "Protocol": "protocol",
    "find_inception": "inception",
    "fit_window": "fit",
    "lagrange": "regularisation",
    "load_index": "prices.indices",
    "lppls": "model",
}

if TYPE_CHECKING:
    from .filters import Filter as Filter
    from .fit import Fit as Fit
    from .fit import fit_window as fit_window
    from .inception import find_inception as find_inception
    from .model import lppls as lppls
    from .prices.indices import load_index as load_index
    from .protocol import Protocol as Protocol
    from .regularisation import lagrange as lagrange
    from .released import *  # noqa: F403
    from .result import Inception as Inception
else:  # hidden from type checkers, which then report a misspelt name
    __all__ = sorted([*_MODULE_OF, *released.__all__])

    def __getattr__(name: str) -> Any:
        if name in _MODULE_OF:
            return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
        return released.find(__name__, name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]


sys.meta_path.insert(0, released.OldNames())
