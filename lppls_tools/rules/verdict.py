"""The answer in plain words: whether there is a bubble, which way, how large, and since when."""

from lppls_core.fit import Fit
from lppls_core.prices.dates import label_text

from ..display.words import disagree, moved, multiple, p_text, speed_up_text, strength
from . import moves
from .longer_test import LongerTest
from .pace import plain_speed_up
from .patterns import FLAT, earlier_high, pattern, recovery_accelerates
from .weighed import WeighedScan


def answer(scan: WeighedScan, fit: Fit) -> str:
    """What the test found, and what prices did since the start of this fit's window."""
    kind = pattern(scan, fit)
    p_value = scan.evidence.p_value
    negative = scan.shows_bubble and scan.evidence.direction < 0
    bubble = "a negative bubble" if negative else "a bubble"
    opening = f"There is {strength(p_value)} of {bubble} ({p_text(p_value)})"
    change = f"{moved(fit.rise)} since {label_text(fit.t1)}"
    if kind == "flat":
        steps = f", though in a few steps it {change}" if abs(fit.rise) >= FLAT else ""
        return f"{opening}: the price is flat or pegged{steps}."

    earliest, latest = map(label_text, scan.interval)
    change = f"prices {change} (90% credible interval {earliest} to {latest})"
    if kind == "recovery" and scan.shows_bubble:
        if recovery_accelerates(scan, fit):
            pace = f"in an accelerating recovery from a fall, {_regained(scan, fit)}"
            return f"{opening}: {change}, {pace}."
        return (
            f"This is a recovery from a fall: {change}, {_regained(scan, fit)}. There is "
            f"{strength(p_value)} that the rise is faster than before ({p_text(p_value)}), "
            "which is usual for a rebound."
        )
    found = doubts(scan, fit, kind)
    link = ", although" if "speeds up" in found else ":"
    return " ".join([f"{opening}{link} {change}, {_pace(kind, scan, fit)}.", *found.values()])


def doubts(scan: WeighedScan, fit: Fit, kind: str) -> dict[str, str]:
    """What speaks against a finding of no evidence, for a move whose pattern is ``kind``."""
    found = {}
    missed = kind in ("accelerating", "faster") and not scan.shows_bubble
    if missed and (paces := plain_speed_up(scan.log_prices, fit.n - 1, scan.rows_per_year)):
        found["speeds up"] = (
            f"The speed-up is plain: {speed_up_text(*paces)}. Our test can miss this, since it may "
            "take a lasting change of pace for autocorrelation."
        )
    evidence = scan.evidence
    if disagree(evidence.p_value, evidence.psy_p_value):
        found["tests disagree"] = (
            "The statistic of Phillips, Shi and Yu disagrees, and points to explosive prices "
            f"({p_text(evidence.psy_p_value)})."
        )
    return found


def filled_scan(move: str, longer: LongerTest | None) -> str:
    """Why the test may have missed this "rise" or "fall", and what a longer history says."""
    why = f"A large {move} fills most of the scan, so the test has little to compare it with"
    if longer is None:
        return f"{why}, and there are too few earlier prices for a second test."
    return f"{why}. Against the prices since {label_text(longer.since)}, {p_text(longer.p_value)}."


def _pace(kind: str, scan: WeighedScan, fit: Fit) -> str:
    if kind == "turned":
        return _turn(fit)
    if kind == "recovery":
        return f"in a recovery from a fall, {_regained(scan, fit)}"
    move = "rise" if fit.rise > 0 else "fall"
    # Without evidence the bar for "accelerating" is high, so a move may miss it and yet speed up.
    only = ", though not measurably speeding up" if scan.shows_bubble else ""
    return {
        "accelerating": f"in an accelerating {move}",
        "faster": f"which is faster than before{only}",
        "slowed": f"but the {move} has slowed",
        "steady": f"a large {move}, but not clearly faster than before",
        "ordinary": "which their volatility alone can explain",
    }[kind]


def _regained(scan: WeighedScan, fit: Fit) -> str:
    """Where a recovery stands against the earlier high, and whether it has ended."""
    prices = scan.sample.prices
    high = earlier_high(scan.log_prices, fit.n)
    gap = prices.iloc[-1] / prices.iloc[high] - 1
    side = "above" if gap > 0 else "below"
    size = multiple(gap) or f"{abs(gap):.0%}"
    standing = "back at" if abs(gap) < FLAT else f"{size} {side}"
    text = f"and are {standing} their high of {label_text(prices.index[high])}"
    return f"{text}, {_turn(fit)}" if moves.has_turned(scan.log_prices[-fit.n :]) else text


def _turn(fit: Fit) -> str:
    rose = fit.rise > 0
    extreme = fit.prices.idxmax() if rose else fit.prices.idxmin()
    back = fit.prices.iloc[-1] / fit.prices[extreme] - 1
    if abs(back) < FLAT:  # the test gives little weight to jumps, and the price does not
        return "but only because of a few jumps"
    return f"but {moved(back)} from their {'peak' if rose else 'low'} of {label_text(extreme)}"
