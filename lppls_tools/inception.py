"""One series at one date: scan the nested windows, and let the protocol's rule choose one."""

from typing import Any

from lppls_core import fit as paper
from lppls_core.fit import Fit, fit_of
from lppls_core.prices.series import split_at
from lppls_core.protocol import Protocol as AnyProtocol
from lppls_core.regularisation import lagrange
from lppls_core.scan import fit_all, take_sample

from .protocol import Protocol, as_protocol
from .rules import rule_named
from .rules.result import Inception
from .rules.weighed import WeighedScan
from .series import as_prices


def diagnose(prices: Any, t2: Any = None) -> Inception:
    """Is there a bubble at t2, and since when? It uses no price after t2.

    This is `find_inception` under `Protocol.recommended`. Print the result, or read its ``answer``.

    Parameters
    ----------
    prices
        A Series of prices (not log prices) at any sampling, a DataFrame that holds one such series,
        or a plain array, whose dates are then positions.
    t2
        The day on which you ask, by default that of the last price.
    """
    return find_inception(prices, t2, Protocol.recommended())


def find_inception(
    prices: Any, t2: Any = None, protocol: AnyProtocol | None = None, *, threads: int | None = None
) -> Inception:
    """Find the start τ of the bubble that is under way at t2, under any protocol.

    A date is returned whether or not there is a bubble: the result's ``answer`` says which.

    Parameters
    ----------
    prices, t2
        As for `diagnose`. A clock of rows moves t2 back to a row.
    protocol
        By default the paper's, `Protocol.stated`.
    threads
        By default ``NUMBA_NUM_THREADS``, or else all cores. The result does not depend on it.
    """
    asked = as_protocol(protocol)
    prices = as_prices(prices)
    past, t2 = split_at(prices, t2)
    suited = asked.suited(past.index)
    sample = take_sample(past, t2, suited)
    fits = fit_all(sample, suited, threads)
    # This also refuses a scan with too few valid fits, before any rule sees it.
    regularised = lagrange(fits.dt, fits.valid_costs, suited.slope)

    rule = rule_named(suited.rule)
    scan = WeighedScan(sample, fits, suited, rule.MOST_STARTS)
    chosen = rule.choose(scan)
    fit = fit_of(sample, fits, chosen, suited)
    return rule(fit, chosen, regularised, fits, sample, suited, prices, scan)


def fit_window(
    prices: Any, t1: Any = None, t2: Any = None, protocol: AnyProtocol | None = None
) -> Fit:
    """`lppls_core.fit_window`, for prices in any form that `diagnose` takes."""
    return paper.fit_window(as_prices(prices), t1, t2, protocol)
