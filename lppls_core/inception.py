"""From prices to the start τ of their bubble, in the paper's three steps (section 4.2)."""

from typing import Any

from . import released
from .fit import fit_of
from .prices.series import as_prices, split_at
from .protocol import Protocol, as_protocol
from .regularisation import lagrange
from .result import Inception
from .scan import fit_all, take_sample


def find_inception(
    prices: Any, t2: Any = None, protocol: Protocol | None = None, *, threads: int | None = None
) -> Inception:
    """Find the start τ of the bubble that is under way at t2, using no later price.

    The paper's rule returns a date whether or not there is a bubble.

    Parameters
    ----------
    prices
        A Series of prices (not log prices) at any sampling, or a plain array, whose dates are then
        positions.
    t2
        The pseudo present, by default the last row. A clock of rows moves it back to a row.
    protocol
        By default that of the paper's text, `Protocol.stated`.
    threads
        By default ``NUMBA_NUM_THREADS``, or else all cores. The result does not depend on it.
    """
    protocol = as_protocol(protocol)
    if protocol.needs_tools:
        return released.tools().find_inception(prices, t2, protocol, threads=threads)
    prices = as_prices(prices)
    past, t2 = split_at(prices, t2)

    # 1. Fit the model in every window [t1, t2]. Each fit has a cost, χ²np.
    sample = take_sample(past, t2, protocol)
    fits = fit_all(sample, protocol, threads)

    # 2. Remove the costs' linear trend λ, which leaves χ²λ.
    regularised = lagrange(fits.dt, fits.valid_costs, protocol.slope)

    # 3. The window in which χ²λ is least begins at τ.
    chosen = regularised.position
    fit = fit_of(sample, fits, chosen, protocol)
    return Inception(fit, chosen, regularised, fits, sample, protocol, prices)
