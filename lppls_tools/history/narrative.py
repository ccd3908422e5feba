"""A history in words: its largest episodes, what the test showed at their peaks, and what is left.

Each function takes the table of `find_bubbles`, or some of its rows.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.prices.dates import label_text

from ..display.words import (
    Lines,
    disagree,
    moved,
    p_text,
    speed_up_text,
    strength,
    up_or_down,
)
from ..evidence.bubble_test import bubble_test
from ..evidence.levels import SIGNIFICANT
from ..rules import longer_test
from ..rules.pace import plain_speed_up
from ..rules.spans import rows_per_year
from .largest import largest, with_names
from .reach import reach_of, scan_of, thinned

NAMED = {"rise": 3, "fall": 1}  # how many of the largest episodes the answer names


def answer(table: pd.DataFrame, prices: pd.Series) -> str:
    span = " to ".join(map(label_text, prices.index[[0, -1]]))
    if table.empty:
        return f"From {span}, no rise stands out from the price's usual swings."
    booms = largest(table, "rise", NAMED["rise"])
    slumps = largest(table, "fall", NAMED["fall"])
    named = with_names(pd.concat([booms, slumps]), prices.index)
    sentences = [
        _largest_booms(booms, span),
        _largest_slump(slumps, "" if len(booms) else f" from {span}"),
        _at_their_peaks(named),
        *_despite_the_test(named, prices),
        _against_earlier_prices(named, prices),
        _after_the_correction(table),
    ]
    return " ".join(filter(None, sentences))


def episode_lines(table: pd.DataFrame) -> Lines:
    return [(f"Episode {episode.Index}", _sentence(episode)) for episode in table.itertuples()]


def _largest_booms(booms: pd.DataFrame, span: str) -> str:
    if booms.empty:
        return ""
    subject = "boom" if len(booms) == 1 else "booms"
    if not booms["ongoing"].any():
        subject += " and bust" if len(booms) == 1 else " and busts"
    return f"The largest {subject} from {span} peaked {_listed(map(_sized, booms.itertuples()))}."


def _largest_slump(slumps: pd.DataFrame, span: str) -> str:
    if slumps.empty:
        return ""
    return f"The largest slump{span} reached its low {_listed(map(_sized, slumps.itertuples()))}."


def _sized(episode: Any) -> str:
    """Such as "on 1929-09-03 (up 281%, then down 89%)"."""
    then = "and still under way" if episode.ongoing else f"then {up_or_down(episode.fall)}"
    when = "on" if isinstance(episode.peak, pd.Timestamp) else "at"
    return f"{when} {label_text(episode.peak)} ({up_or_down(episode.rise)}, {then})"


def _at_their_peaks(named: pd.DataFrame) -> str:
    verdicts = named["peak_p_value"].map(strength)
    findings: list[str] = []
    for verdict in ("evidence", "weak evidence", "no evidence"):
        if len(episodes := named[verdicts == verdict]):
            what = "" if findings else f" of a {_move(named)} faster than before"
            tests = (f"{e.name} ({p_text(e.peak_p_value)})" for e in _rows(episodes))
            findings.append(f"{verdict}{what} for {_listed(tests)}")
    when = "At that point" if len(named) == 1 else "At those points"
    return f"{when} the test shows {_clauses(findings)}."


def _despite_the_test(named: pd.DataFrame, prices: pd.Series) -> Iterator[str]:
    """Name the misses that plainly sped up, and those that Phillips–Shi–Yu flags strongly."""
    reach = reach_of(prices.index)
    flagged = []
    for episode in _rows(named[named["peak_p_value"] > SIGNIFICANT]):
        row = int(prices.index.searchsorted(episode.peak))
        tested = scan_of(prices, row - reach, row)
        log_prices = np.log(tested.to_numpy())
        yearly = rows_per_year(tested.index)
        age = int((tested.index[1:] > episode.tau).sum())
        if paces := plain_speed_up(log_prices, age, yearly):
            move = f"{episode.direction} to {episode.name}"
            yield f"Yet the {move} plainly sped up: {speed_up_text(*paces)}."
        evidence = bubble_test(log_prices, yearly)
        if disagree(evidence.p_value, evidence.psy_p_value):
            flagged.append(f"{episode.name} ({p_text(evidence.psy_p_value)})")
    if flagged:
        yield (
            "The statistic of Phillips, Shi and Yu disagrees, and points to explosive prices for "
            f"{_listed(flagged)}."
        )


def _against_earlier_prices(named: pd.DataFrame, prices: pd.Series) -> str:
    """Explain the misses whose move filled the scan, with a second p-value where there is one."""
    reach = reach_of(prices.index)
    filled = []
    seconds = []
    for episode in _rows(named[named["peak_p_value"] > SIGNIFICANT]):
        sign = 1 if episode.direction == "rise" else -1
        row = int(prices.index.searchsorted(episode.peak))
        past, scanned = thinned(prices, row - reach, row)
        if longer_test.fills_scan(sign * np.log(past.to_numpy()[-scanned:])):
            filled.append(episode.name)
            if longer := longer_test.longer_test(past, scanned, sign):
                seconds.append(f"{p_text(longer.p_value)} for {episode.name}")
    if not filled:
        return ""
    why = (
        f"For {_listed(filled)}, a long {_move(named)} fills most of the prices tested, which "
        "leaves little to compare it with"
    )
    return f"{why}; against earlier prices, {_listed(seconds)}." if seconds else f"{why}."


def _after_the_correction(table: pd.DataFrame) -> str:
    passed = int((table["peak_p_value"] <= SIGNIFICANT).sum())
    large = f"large {_move(table)}"
    if len(table) == 1:
        counted = f"It is the only {large}"
    elif passed:
        peaks = "its peak" if passed == 1 else "their peaks"
        counted = f"In all, {passed} of {len(table)} {large}s had p ≤ {SIGNIFICANT} at {peaks}"
    else:
        counted = f"In all, there were {len(table)} {large}s"
    if not passed:
        return f"{counted}, with no evidence of a bubble."
    correction = "a Šidák correction for having searched the whole history"
    left = table[table["p_value"] <= SIGNIFICANT]
    if left.empty:
        return f"{counted}. After {correction}, no evidence is left."
    return f"{counted}. After {correction}, there is {_what_is_left(left)}."


def _what_is_left(left: pd.DataFrame) -> str:
    """Such as "evidence of a bubble in the rises to 2007-10-16 and 2015-06-12"."""
    findings = []
    verdicts = left["p_value"].map(strength)
    for (verdict, direction), episodes in left.groupby([verdicts, "direction"]):
        bubble = "a bubble" if direction == "rise" else "a negative bubble"
        moves = direction if len(episodes) == 1 else f"{direction}s"
        peaks = (label_text(e.peak) + " (under way)" * e.ongoing for e in _rows(episodes))
        findings.append(f"{verdict} of {bubble} in the {moves} to {_listed(peaks)}")
    return _clauses(findings)


def _move(episodes: pd.DataFrame) -> str:
    return "move" if (episodes["direction"] == "fall").any() else "rise"


def _sentence(episode: Any) -> str:
    rise = f"{moved(episode.rise)} from {label_text(episode.tau)} to {label_text(episode.peak)}"
    then = "and is still under way" if episode.ongoing else f"and then {moved(episode.fall)}"
    test = f"{p_text(episode.peak_p_value)} at the peak, and {p_text(episode.p_value)} corrected"
    interval = f"{label_text(episode.tau_earliest)} to {label_text(episode.tau_latest)}"
    within = "" if pd.isna(episode.within) else f"; within episode {episode.within}"
    return f"{rise}, {then}; {test}; 90% credible interval of the start {interval}{within}"


def _rows(table: pd.DataFrame) -> Iterable[Any]:
    return table.itertuples()


def _clauses(texts: list[str]) -> str:
    """As `_listed`, for texts that may hold an "and" themselves."""
    *others, last = texts
    return f"{', '.join(others)}, and {last}" if others else last


def _listed(texts: Iterable[str]) -> str:
    *others, last = texts
    return f"{', '.join(others)} and {last}" if others else last
