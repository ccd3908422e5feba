"""One series at one date: the core's scan, with a test for a bubble and a choice of rule."""

from typing import Any

from lppls_core import inception as paper
from lppls_core.fit import fit_window as fit_window
from lppls_core.protocol import Protocol, as_protocol
from lppls_core.scan import TooShort

from .rules.result import Inception


def diagnose(prices: Any, t2: Any = None) -> Inception:
    """Is there a bubble at t2, and since when? It uses no price after t2.

    Parameters
    ----------
    prices : pandas.Series, DataFrame or array
        Prices, not log prices, at any sampling from hourly to yearly. A DataFrame must hold one
        asset. The dates of a plain array are its positions.
    t2 : date, optional
        The day on which you ask, such as ``"2021-11-01"``. By default it is that of the last price.

    Returns
    -------
    Inception
        Print it, or read its ``answer``. It also has the test's ``evidence``, the start ``tau``,
        its 90% credible ``interval``, the ``cautions`` and a ``plot()``.

    Notes
    -----
    This is `find_inception` under `Protocol.recommended`. It goes beyond the paper, whose rule
    (its equation 10) finds a start in any series, even a random walk.

    The test asks whether prices have lately risen, or fallen, faster than before. It compares them
    with B wild-bootstrap samples, which have the same noise and no bubble. If k of those score as
    high as the prices do, the p-value is about (k + 1) / (B + 1). τ is the median of a Bayesian
    posterior over the possible starts. A small p-value is no forecast of a crash.

    References
    ----------
    docs/evidence.md has the test's equations, and docs/likelihood.md those of the posterior.

    Examples
    --------
    >>> import lppls_tools as lt
    >>> result = lt.diagnose(lt.load_index("sp500"), "1987-07-15")
    >>> print(result.tau.date(), result.pattern, round(result.evidence.p_value, 2))
    1984-10-18 accelerating 0.01
    """
    return find_inception(prices, t2, Protocol.recommended())


def find_inception(
    prices: Any, t2: Any = None, protocol: Protocol | None = None, *, threads: int | None = None
) -> Inception:
    """Find the start τ of the bubble that is under way at t2, under any protocol.

    This is `lppls_core.find_inception`, which gives the equations, with a result that also has the
    test and the posterior. A date is returned whether or not there is a bubble: the result's
    ``answer`` says which.

    Parameters
    ----------
    prices, t2
        As for `diagnose`. If time is counted in observations, t2 moves back to the last one.
    protocol : Protocol, optional
        By default that of the paper's text, `Protocol.stated`.
    threads : int, optional
        By default ``NUMBA_NUM_THREADS``, or else all cores. The result does not depend on it.

    Returns
    -------
    Inception

    References
    ----------
    Demos, G. and Sornette, D. (2017), arXiv:1707.07162, equations 1 and 10.

    Examples
    --------
    >>> import lppls_tools as lt
    >>> print(lt.find_inception(lt.load_index("sp500"), "2007-06-01").tau.date())
    2003-04-22
    """
    try:
        return Inception.of(paper.find_inception(prices, t2, protocol, threads=threads))
    except TooShort as error:
        if (as_protocol(protocol).shortest or 0) < Protocol.shortest:
            raise
        raise TooShort(f"{error}; diagnose (--protocol recommended) has shorter windows") from None
