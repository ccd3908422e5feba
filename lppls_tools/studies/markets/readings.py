"""What each method said on a date. Every function is given the prices up to that date alone."""

from functools import cache

import numpy as np
import pandas as pd

from lppls_core.protocol import Protocol
from lppls_core.scan import take_sample
from lppls_core.stability import best_window

from ...evidence.bubble_test import bubble_test
from ...evidence.psy import psy_statistic
from ...inception import diagnose
from ...monitoring.indicator import confidence
from ...rules.result import Inception
from ...rules.spans import rows_per_year
from .episodes import years

Reading = dict[str, float]

DAILY_INDICATOR = Protocol.confidence()
MONTHLY_INDICATOR = Protocol.confidence(shortest=12, longest=60, step=1)
WALK_LENGTHS = (20, 40, 80, 160, 400, 800, 1601)  # critical values are interpolated between these
WALKS = 4000


def scanned(past: pd.Series) -> pd.Series:
    """The prices that `diagnose` scans, and that its test sees."""
    protocol = Protocol.recommended().suited(past.index)
    return take_sample(past, past.index[-1], protocol).prices


def evidence(past: pd.Series) -> Reading:
    """The test exactly as `diagnose` runs it, but without the fits, and Phillips–Shi–Yu."""
    prices = scanned(past)
    found = bubble_test(np.log(prices.to_numpy()), rows_per_year(prices.index))
    month_ends = past[~past.index.to_period("M").duplicated(keep="last")]
    return {
        "direction": found.direction,
        "p_value": found.p_value,
        "psy_p_value": found.psy_p_value,
        "psy_statistic": found.psy_statistic,
        "psy_critical": psy_critical_value(len(prices)),
        "psy_monthly": float(psy_statistic(np.log(month_ends.to_numpy()))),
        "higher": int(past.iloc[-1] > past.asof(past.index[-1] - years(1))),
    }


def second_figure(past: pd.Series) -> Reading:
    """The p-value against earlier prices, which `diagnose` adds when a rise fills its scan."""
    longer = diagnose(past).longer
    return {"longer_p_value": np.nan if longer is None else longer.p_value}


def psy_critical_value(observations: int) -> float:
    """The value that the statistic exceeds in 5% of driftless normal random walks so long."""
    return float(np.interp(np.log(observations), np.log(WALK_LENGTHS), _critical_values()))


@cache
def _critical_values() -> list[float]:
    rng = np.random.default_rng(0)
    walks = (rng.standard_normal((WALKS, length)).cumsum(axis=1) for length in WALK_LENGTHS)
    return [float(np.quantile(psy_statistic(each), 0.95)) for each in walks]


def indicator(past: pd.Series, protocol: Protocol = DAILY_INDICATOR) -> Reading:
    return {"confidence": confidence(past, past.index[-1], protocol)["confidence_pos"]}


def critical_times(past: pd.Series) -> Reading:
    """The days until tc by each rule, and until the ends of its range, if it has one."""
    result = diagnose(past)
    paper_window = best_window(result.fits, result.protocol.slope)
    ends = result.tc_range or (pd.NaT, pd.NaT)
    first, last = ((end - result.t2) / pd.Timedelta(days=1) for end in ends)
    return {
        "tc_days": _days_to_tc(result, result.chosen),
        "paper_tc_days": _days_to_tc(result, paper_window),
        "range_first": first,
        "range_last": last,
    }


def _days_to_tc(result: Inception, window: int) -> int:
    (tc,) = result.sample.clock.labels(result.fits.lead[[window]])
    return (tc - result.t2).days
