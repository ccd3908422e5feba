"""One word for what prices did since τ. docs/guide.md explains each.

The test alone decides whether there is evidence. A pattern only describes the move.
"""

import numpy as np

from lppls_core.fit import Fit

from . import moves
from .acceleration import CLEAR_TREND, PLAIN_TREND, accelerates
from .pace import plain_speed_up
from .weighed import WeighedScan

PATTERNS = ("accelerating", "faster", "recovery", "slowed", "turned", "steady", "ordinary", "flat")
FLAT = 0.01  # a price that ends within this share of where it began has gone nowhere
PEGGED = 0.8  # nor has one that stood still in this share of its rows
REGAINED = 2 / 3  # a rise is a recovery if this share of it only regains an earlier high
FEWEST_RETURNS = 25  # in fewer, a chance wave of a smooth price looks like a plain acceleration


def pattern(scan: WeighedScan, fit: Fit) -> str:
    """Which of `PATTERNS` describes the prices in the fit's window."""
    oriented = np.sign(fit.rise) * scan.log_prices  # a fall is judged upside down
    rising = oriented[-fit.n :]
    if not scan.shows_bubble and (abs(fit.rise) < FLAT or np.mean(np.diff(rising) == 0) >= PEGGED):
        return "flat"
    if scan.shows_bubble and scan.evidence.direction * fit.rise <= 0:
        return "turned"
    large = moves.is_large(rising)
    if fit.rise > 0 and (large or scan.shows_bubble) and _regains_a_high(scan.log_prices, fit.n):
        return "recovery"
    if moves.has_turned(rising):
        return "turned"
    if large and moves.has_slowed(rising, scan.rows_per_year):
        return "slowed"
    if not scan.shows_bubble:
        return _without_evidence(oriented, fit.n - 1, scan.rows_per_year) if large else "ordinary"
    speeds_up = accelerates(np.diff(oriented), fit.n - 1, scan.rows_per_year)
    return "accelerating" if speeds_up else "faster"


def _without_evidence(oriented: np.ndarray, age: int, rows_per_year: float | None) -> str:
    """The pattern of a large move that the test does not flag, so its speed-up must be plain."""
    if plain_speed_up(oriented, age, rows_per_year) is None:
        return "steady"
    if age >= FEWEST_RETURNS and accelerates(np.diff(oriented), age, rows_per_year, PLAIN_TREND):
        return "accelerating"
    return "faster"


def recovery_accelerates(scan: WeighedScan, fit: Fit) -> bool:
    """Whether a recovery speeds up beyond doubt.

    Any rebound is faster than the fall before it, so only this makes one look like a bubble.
    """
    rising = scan.log_prices[-fit.n :]
    if moves.has_turned(rising) or moves.has_slowed(rising, scan.rows_per_year):
        return False
    return accelerates(np.diff(scan.log_prices), fit.n - 1, scan.rows_per_year, CLEAR_TREND)


def earlier_high(log_prices: np.ndarray, rows: int) -> int:
    """The row of the highest price up to τ, which is the first of the last ``rows``."""
    return int(log_prices[: len(log_prices) - rows + 1].argmax())


def _regains_a_high(log_prices: np.ndarray, rows: int) -> bool:
    at_tau = log_prices[-rows]
    lost = log_prices[earlier_high(log_prices, rows)] - at_tau
    gained = log_prices[-rows:].max() - at_tau
    return bool(lost >= REGAINED * gained)
