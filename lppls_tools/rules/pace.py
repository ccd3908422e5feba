"""A change of pace that is plain to see in the prices, whatever the test for a bubble says.

That test allows for autocorrelated returns. If the growth rate moves far more than the noise about
it, each return is close to the one before, so the test may put the whole change down to that. The
words must still describe such prices truly, so they rest on a comparison that needs no model.
"""

from typing import NamedTuple

import numpy as np

from ..evidence.noise import SteadyMarket

MARGIN = 1.1  # a return outpaces another if it is so many times as large
PLAIN = 0.9  # a speed-up is plain if the late return does so in this share of all pairs
FEWEST = 4  # returns on each side of the comparison


class SpeedUp(NamedTuple):
    """The median relative change from one price to the next, ``early`` and ``late`` in the scan."""

    early: float
    late: float


def plain_speed_up(log_prices: np.ndarray, age: int, rows_per_year: float | None) -> SpeedUp | None:
    """The two paces, if nearly every late return outpaces nearly every early one, and else None.

    The move is the last ``age`` returns, and the late ones are its second half. The early ones are
    those before it, or the first quarter of all if that is more. Their size counts and not their
    sign, so that a slow rise is not faster than a steep fall.
    """
    returns = np.diff(log_prices)
    early_count = max(len(returns) - age, len(returns) // 4)
    late_count = age // 2
    if min(early_count, late_count) < FEWEST:
        return None
    returns -= SteadyMarket.fit(returns, rows_per_year).season
    early = returns[:early_count]
    late = returns[-late_count:]
    direction = np.sign(log_prices[-1] - log_prices[-1 - age])
    outpaced = np.searchsorted(np.sort(MARGIN * np.abs(early)), direction * late)
    if outpaced.mean() < PLAIN * early_count:
        return None
    return SpeedUp(float(np.expm1(np.median(early))), float(np.expm1(np.median(late))))
