"""How far each value in a table may lie from the committed one. docs/reproducing.md lists these.

Processors and libraries round differently, so a search stops at a slightly different point. That
moves most fitted costs by under a millionth, and a few by some hundred-thousandths.
"""

import math
from collections.abc import Mapping

RELATIVE = 1e-3  # of the value itself, for every number that has no rule below

# The cost is flat about its minimum, so the parameters there move more than the cost does.
FITTED_PARAMETERS = {"m", "omega", "B"}
FITTED_RELATIVE = 1e-2

# χ²λ is χ²np less a trend. Where the two nearly cancel, it may move as far as χ²np may.
DIFFERENCE_FROM = {"chi2_lambda": "chi2_np"}

# These are distances between costs that were scaled to run from 0 to 1, or between two shares.
GAPS = {"gap", "median_gap", "percentile_90", "curve gap", "runner_up"}
GAP_ABSOLUTE = 1e-4


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def agrees(new: str, column: str, old_row: Mapping[str, str]) -> bool:
    """Whether a cell agrees with the committed one. Dates, words and counts must be equal."""
    if new == old_row[column]:
        return True
    now, was = _number(new), _number(old_row[column])
    if not (math.isfinite(now) and math.isfinite(was)):
        return False
    if now.is_integer() and was.is_integer():
        return now == was
    allowed = abs(was) * (FITTED_RELATIVE if column in FITTED_PARAMETERS else RELATIVE)
    if (minuend := DIFFERENCE_FROM.get(column)) in old_row:
        allowed = max(allowed, RELATIVE * abs(_number(old_row[minuend])))
    if column in GAPS:
        allowed = max(allowed, GAP_ABSOLUTE)
    return abs(now - was) <= allowed
