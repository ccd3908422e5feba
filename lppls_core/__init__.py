"""Date the start of a financial bubble, after Demos & Sornette (2017), arXiv:1707.07162.

>>> import lppls_core as lc
>>> result = lc.find_inception(lc.load_index("sp500"), t2="2007-06-01")

The names listed here are the supported interface; docs/api.md describes them.
"""

from .assessment import Assessment, assess
from .filters import Filter
from .fit import Fit, fit_window
from .inception import Inception, find_inception
from .model import lppls
from .monitoring import monitor
from .protocol import Protocol
from .reader import read_prices
from .regularisation import lagrange
from .sources import load_index, load_ticker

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
