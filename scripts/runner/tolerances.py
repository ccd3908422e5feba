"""How far each value in a table may lie from the committed one. docs/reproducing.md lists these.

Processors and libraries round differently, so a search stops at a slightly different point. That
moves most fitted costs by under a millionth, and a few by some hundred-thousandths.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple


class Tolerance(NamedTuple):
    """A value may move by the larger of these."""

    relative: float  # a share of the committed value
    absolute: float = 0


RELATIVE = 1e-3  # for every column that is not named below, unless its values are whole numbers

# The cost is flat about its minimum, so the parameters there move more than the cost does.
PARAMETER = Tolerance(0.01)
# It is flattest along a critical time that lies far ahead. This one is rounded to whole days.
DAYS_TO_TC = Tolerance(0.05, absolute=1)
# A distance between two shares, or between costs that were scaled to run from 0 to 1.
GAP = Tolerance(RELATIVE, absolute=1e-4)

BY_COLUMN = {
    **dict.fromkeys(["m", "omega", "B"], PARAMETER),
    "tc_less_t2": DAYS_TO_TC,
    **dict.fromkeys(["gap", "median_gap", "percentile_90", "curve gap", "runner_up"], GAP),
}


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _tolerance(column: str, old_row: Mapping[str, str]) -> Tolerance:
    if column == "chi2_lambda" and "chi2_np" in old_row:
        # It is χ²np less a trend. Where the two nearly cancel, it may move as far as χ²np may.
        return Tolerance(RELATIVE, absolute=RELATIVE * abs(_number(old_row["chi2_np"])))
    return BY_COLUMN.get(column, Tolerance(RELATIVE))


def agrees(new: str, column: str, old_row: Mapping[str, str]) -> bool:
    """Whether a cell agrees with the committed one. Dates, words and counts must be equal."""
    if new == old_row[column]:
        return True
    now, was = _number(new), _number(old_row[column])
    if not (math.isfinite(now) and math.isfinite(was)):
        return False
    if now.is_integer() and was.is_integer() and column not in BY_COLUMN:
        return now == was
    relative, absolute = _tolerance(column, old_row)
    return abs(now - was) <= max(relative * abs(was), absolute)
