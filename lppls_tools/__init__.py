"""Is there a bubble in your prices, and since when? Tools that go beyond the paper.

>>> import lppls_tools as lt
>>> print(lt.diagnose(lt.load_index("sp500"), t2="1987-07-15").answer)
There is weak evidence of a bubble ...

The names listed here are the supported interface, which docs/api.md describes. They include those
of `lppls_core`, the replication on which this package is built, so one import is enough.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import lppls_core  # noqa: F401 (it keeps the module paths of earlier releases, ours too)

# A name is loaded on first use, so that --help answers at once, and `diagnose` starts no slower
# for the sake of `monitor`.
_MODULE_OF = {
    "Assessment": ".assessment",
    "Filter": "lppls_core.filters",
    "Fit": "lppls_core.fit",
    "History": ".history.episodes",
    "Inception": ".rules.result",
    "Protocol": "lppls_core.protocol",
    "assess": ".assessment",
    "diagnose": ".inception",
    "find_bubbles": ".history.episodes",
    "find_inception": ".inception",
    "fit_window": "lppls_core.fit",
    "lagrange": "lppls_core.regularisation",
    "load_index": ".current_prices",
    "load_ticker": ".current_prices",
    "lppls": "lppls_core.model",
    "monitor": ".monitoring",
    "read_many": ".reader",
    "read_prices": ".reader",
    "resample": ".resampling",
    "screen": ".monitoring",
}

if TYPE_CHECKING:
    from lppls_core.filters import Filter as Filter
    from lppls_core.fit import Fit as Fit
    from lppls_core.fit import fit_window as fit_window
    from lppls_core.model import lppls as lppls
    from lppls_core.protocol import Protocol as Protocol
    from lppls_core.regularisation import lagrange as lagrange

    from .assessment import Assessment as Assessment
    from .assessment import assess as assess
    from .current_prices import load_index as load_index
    from .current_prices import load_ticker as load_ticker
    from .history.episodes import History as History
    from .history.episodes import find_bubbles as find_bubbles
    from .inception import diagnose as diagnose
    from .inception import find_inception as find_inception
    from .monitoring import monitor as monitor
    from .monitoring import screen as screen
    from .reader import read_many as read_many
    from .reader import read_prices as read_prices
    from .resampling import resample as resample
    from .rules.result import Inception as Inception
else:  # hidden from type checkers, which then report a misspelt name
    __all__ = list(_MODULE_OF)

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name], __name__), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
