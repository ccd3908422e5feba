"""The answer in plain words: whether there is a bubble, which way, how large, and since when.

The test alone decides whether there is evidence. The rest only describes what the prices did.
"""

import numpy as np

from lppls_core.fit import Fit
from lppls_core.prices.dates import label_text

from ..display.words import moved, p_text
from .weighed import WeighedScan

FLAT = 0.01  # a price that ends within this share of where it began has gone nowhere
PEGGED = 0.8  # nor has one that stood still in this share of its rows
STANDS_OUT = 1.5  # a move of fewer standard deviations of a random walk is an ordinary swing
SHARP_SETBACK = 0.15  # a move has turned once a sharp setback takes this share of its gain,
SLOW_SETBACK = 1 / 3  # and a large one once any setback takes this share
LATELY = (0.1, 0.25, 0.5)  # the last stretches whose pace is judged, as shares of the whole move
SLOWER = 0.5  # a move has slowed if its last stretch gained under this share of its best one,
CLEARLY = 2.5  # and less by this many standard deviations, which also make a setback sharp


def pattern(scan: WeighedScan, fit: Fit) -> str:
    """What prices did over the fit's window.

    "accelerating" is a bubble by the test. A move that has "turned" or "slowed" may have been one.
    The rest are none: a "steady" move, an "ordinary" swing, or a "flat" price.
    """
    rising = np.sign(fit.rise) * scan.log_prices[-fit.n :]  # a fall is judged upside down
    returns = np.diff(rising)
    if not scan.shows_bubble and (abs(fit.rise) < FLAT or np.mean(returns == 0) >= PEGGED):
        return "flat"
    deviation = np.sqrt(np.pi / 2) * np.abs(returns).mean()  # one crash sways this but little
    peak = int(rising.argmax())
    gain, setback = rising[peak] - rising[0], rising[peak] - rising[-1]
    large = gain >= STANDS_OUT * deviation * np.sqrt(peak)
    sharp = setback > CLEARLY * deviation * np.sqrt(len(returns) - peak)
    if (sharp and setback > SHARP_SETBACK * gain) or (large and setback > SLOW_SETBACK * gain):
        return "turned"
    if scan.shows_bubble and scan.evidence.direction * fit.rise <= 0:
        return "turned"
    if large and _slowed(rising, scan.rows_per_year):
        return "slowed"
    if scan.shows_bubble:
        return "accelerating"
    return "steady" if large else "ordinary"


def _slowed(rising: np.ndarray, rows_per_year: float | None) -> bool:
    noise = np.diff(rising, 2).std() / np.sqrt(2)  # of a return, whatever the trend does
    year = round(rows_per_year or 0)
    for share in LATELY:
        rows = max(int(share * len(rising)), 3)
        if 1 < year <= 12:  # in whole years, a season is no change of pace
            rows = year * max(round(rows / year), 1)
        gains = rising[rows:] - rising[:-rows]
        if len(gains) > 1 and gains[-1] < SLOWER * gains.max():
            shortfall = gains.max() - gains[-1]
            if shortfall > CLEARLY * noise * np.sqrt(2 * rows):
                return True
    return False


def answer(scan: WeighedScan, fit: Fit) -> str:
    """One sentence, for the start at which this fit's window begins."""
    evidence, kind = scan.evidence, pattern(scan, fit)
    move = "rise" if fit.rise > 0 else "fall"
    bubble = "a bubble" if evidence.direction > 0 else "a negative bubble"
    found = f"evidence of {bubble}" if scan.shows_bubble else "no evidence of a bubble"
    opening = f"There is {found} ({p_text(evidence.p_value)})"
    change = f"{moved(fit.rise)} since {label_text(fit.t1)}"
    if kind == "flat":
        steps = f", though in a few steps it {change}" if abs(fit.rise) >= FLAT else ""
        return f"{opening}: the price is flat or pegged{steps}."
    earliest, latest = map(label_text, scan.interval)
    pace = {
        "accelerating": f"in an accelerating {move}",
        "turned": _turn(fit),
        "slowed": f"but the {move} has slowed",
        "steady": f"a large {move}, but not clearly faster than a steady trend explains",
        "ordinary": "which their volatility alone can explain",
    }
    return f"{opening}: prices {change} (90% interval {earliest} to {latest}), {pace[kind]}."


def _turn(fit: Fit) -> str:
    rose = fit.rise > 0
    extreme = fit.prices.idxmax() if rose else fit.prices.idxmin()
    back = fit.prices.iloc[-1] / fit.prices[extreme] - 1
    if abs(back) < FLAT:  # the test gives little weight to jumps, and the price does not
        return "but only because of a few jumps"
    return f"but {moved(back)} from their {'peak' if rose else 'low'} of {label_text(extreme)}"
