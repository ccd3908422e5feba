"""The names of the supported interface. `import lppls_tools` loads them on first use."""

# ruff: noqa: F401
from lppls_core.filters import Filter
from lppls_core.fit import Fit
from lppls_core.model import lppls
from lppls_core.regularisation import lagrange

from .assessment import Assessment, assess
from .current_prices import load_index, load_ticker
from .history.episodes import History, find_bubbles
from .inception import diagnose, find_inception, fit_window
from .monitoring import monitor, screen
from .protocol import Protocol
from .reader import read_many, read_prices
from .resampling import resample
from .rules.result import Inception
