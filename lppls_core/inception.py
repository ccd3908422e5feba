"""From prices to the start τ of their bubble, in the paper's three steps (section 4.2)."""

from typing import Any

from .beyond import tools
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
    prices : pandas.Series or array
        Prices, not log prices, at any sampling. The dates of a plain array are its positions.
    t2 : date, optional
        The day on which one asks, such as ``"2007-06-01"``. By default it is that of the last
        price. If time is counted in observations, it moves back to the last one.
    protocol : Protocol, optional
        The windows, the bounds and the other choices. By default they are those of the paper's
        text, `Protocol.stated`. Its figures need `Protocol.published`.
    threads : int, optional
        By default ``NUMBA_NUM_THREADS``, or else all cores. The result does not depend on it.

    Returns
    -------
    Inception
        The start ``tau``, the trend ``lam``, the ``fit`` on [τ, t2], and a table of all the
        ``windows``. Print it, or call its ``plot()``.

    Notes
    -----
    The LPPLS model is fitted in each window [t1, t2], of length dt = t2 − t1. With RSS for a fit's
    residual sum of squares, and p for the protocol's ``dof``::

        χ²np = RSS / (dt − p)      (the paper's equation 1)
        χ²λ  = χ²np − λ dt         (equation 10)

    λ is the slope of χ²np on dt, and τ is the t1 at which χ²λ is least.

    References
    ----------
    Demos, G. and Sornette, D. (2017), arXiv:1707.07162, sections 2 and 4.2.

    Examples
    --------
    The paper's Figure 4 asks when the bubble began that ended in the crash of 1987:

    >>> import lppls_core as lc
    >>> prices = lc.load_index("sp500")
    >>> result = lc.find_inception(prices, "1987-07-15", lc.Protocol.published(1200))
    >>> print(result.tau.date())
    1984-11-25
    """
    prices = as_prices(prices)
    past, t2 = split_at(prices, t2)
    protocol = as_protocol(protocol).suited(past.index)

    # 1. Fit the model in every window [t1, t2]. Each fit has a cost, χ²np.
    sample = take_sample(past, t2, protocol)
    fits = fit_all(sample, protocol, threads)

    # 2. Remove the costs' linear trend λ, which leaves χ²λ.
    regularised = lagrange(fits.dt, fits.valid_costs, protocol.slope)

    # 3. The window in which χ²λ is least begins at τ.
    chosen = regularised.position
    fit = fit_of(sample, fits, chosen, protocol)
    result = Inception(fit, chosen, regularised, fits, sample, protocol, prices)

    # A rule from beyond the paper chooses anew, among the same fits.
    return tools("rules.result").Inception.of(result) if protocol.needs_tools else result
