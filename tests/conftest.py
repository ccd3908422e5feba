import socket
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.replication import panels

ROOT = Path(__file__).parents[1]
SHARED_PRICES = ROOT.parent / "shared" / "prices"
PLANTED = {"tc": 540.0, "m": 0.5, "omega": 8.0, "A": 6.0, "B": -0.05, "C1": 0.002, "C2": -0.002}


@pytest.fixture(autouse=True)
def isolated(monkeypatch):
    """Only loopback may be reached, and no figure outlives its test."""
    connect = socket.socket.connect

    def guarded(self, address):
        assert not isinstance(address, tuple) or address[0] in ("127.0.0.1", "::1", "localhost")
        return connect(self, address)

    monkeypatch.setattr(socket.socket, "connect", guarded)
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def sp500():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("LPPLS_DATA", raising=False)
        return lc.load_index("sp500")


@pytest.fixture
def shared_prices(monkeypatch):
    """The third-party IBovespa and SSEC prices: read in place, or from the snapshots' cache."""
    monkeypatch.setenv("LPPLS_PRICES", "pinned")
    if SHARED_PRICES.is_dir():
        monkeypatch.setenv("LPPLS_DATA", str(SHARED_PRICES))
    elif len(panels.available()) < 3:
        pytest.skip("the IBovespa and SSEC prices cannot be redistributed: run `make data`")


@pytest.fixture
def planted():
    """The parameters of `bubble`, with time in rows from its start."""
    return dict(PLANTED)


@pytest.fixture
def bubble():
    """Simulated business days: 300 rows of decline, then a bubble from row 300 to row 799."""
    t = np.arange(-300, 500)
    curve = lc.lppls(np.maximum(t, 0), **PLANTED) - 0.004 * np.minimum(t, 0)
    noise = np.random.default_rng(0).normal(0, 0.002, len(t))
    return pd.Series(np.exp(curve + noise), pd.bdate_range("2010-01-04", periods=len(t)))
