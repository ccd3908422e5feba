"""The names of the supported interface. `import lppls_core` loads them on first use."""

# ruff: noqa: F401
from .dating.assessment import Assessment, assess
from .dating.inception import Inception, find_inception
from .dating.one_window import fit_window
from .dating.protocol import Protocol
from .history.episodes import History, find_bubbles
from .method.filters import Filter
from .method.fit import Fit
from .method.model import lppls
from .method.regularisation import lagrange
from .monitoring import monitor, screen
from .prices.indices import load_index
from .prices.reader import read_many, read_prices
from .prices.series import resample
from .prices.yahoo import load_ticker
