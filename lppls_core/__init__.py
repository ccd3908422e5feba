"""Date the start of a financial bubble, after Demos & Sornette (2017), arXiv:1707.07162.

>>> import lppls_core as lc
>>> result = lc.find_inception(lc.load_index("sp500"), t2="2007-06-01")

The names listed here are the supported interface; docs/api.md describes them. The paper's method
is in the folder `method`, and docs/development.md has a map of the others.
"""

from . import released_paths
from .method.filters import Filter
from .method.fit import Fit, fit_window
from .method.inception import Inception, find_inception
from .method.model import lppls
from .method.protocol import Protocol
from .method.regularisation import lagrange
from .monitoring import monitor
from .prices.indices import load_index
from .prices.reader import read_prices
from .prices.yahoo import load_ticker
from .trust.assessment import Assessment, assess

__all__ = [
    "Assessment",
    "Filter",
    "Fit",
    "Inception",
    "Protocol",
    "assess",
    "find_inception",
    "fit_window",
    "lagrange",
    "load_index",
    "load_ticker",
    "lppls",
    "monitor",
    "read_prices",
]

released_paths.install()
