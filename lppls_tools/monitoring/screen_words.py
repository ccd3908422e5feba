"""A screen's table in words: the answer, and the cautions that belong beside it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.dates import label_text
from lppls_core.protocol import Protocol

from ..display.names import first_few
from ..display.words import signed
from ..evidence.levels import SIGNIFICANT, STRONG
from .batch import listed

NAMED = 3  # series that a sentence names
SEPARATOR = " | "  # between the sentences in the column `explanation`
MISSED = {"speeds up", "tests disagree"}  # cautions that speak against a finding of no evidence
MOVES = {
    "accelerating": "an accelerating {}",
    "faster": "a {} that is faster than before",
    "recovery": "an accelerating recovery",
    "slowed": "a {} that has slowed",
    "turned": "a {} that has turned",
}


def describe_screen(table: pd.DataFrame) -> tuple[str, list[str]]:
    """The answer of a `screen` in plain words, and the cautions that belong beside it."""
    # Dates in different time zones, or in none, can be ordered only as text.
    ends = sorted(table["t2"], key=lambda t2: str(t2) if isinstance(t2, pd.Timestamp) else t2)
    first, last = label_text(ends[0]), label_text(ends[-1])
    cautions = [*_own_cautions(table), *_common_cautions(table)]
    if first != last:
        cautions.append(f"Each series is taken at its own last price, the oldest being of {first}.")
    if failures := table.attrs.get(attrs.FAILURES):
        cautions.append(f"{len(failures):,} series could not be screened. {listed(failures)}.")
    return f"At {last}, {_answer(table)}", cautions


def cautions_of(row: Any) -> dict[str, str]:
    """The sentence of each of a row's cautions, by name. "no indicator" has none."""
    explanation = getattr(row, "explanation", "")  # a stored table may lack it
    if not explanation or pd.isna(explanation):
        return {}
    return dict(zip(row.cautions.split("; "), explanation.split(SEPARATOR), strict=False))


def _answer(table: pd.DataFrame) -> str:
    passed = list(table[table["q_value"] <= SIGNIFICANT].itertuples())
    rebounds = [row.Index for row in passed if "rebound" in cautions_of(row)]
    found = [row for row in passed if "rebound" not in cautions_of(row)]
    weak = sum(row.q_value > STRONG for row in found)
    evidence = "weak evidence" if found and weak == len(found) else "evidence"
    answer = (
        f"there is {evidence} of a bubble in {len(found) or 'none'} of {len(table):,} series, "
        f"allowing for the number tested (q ≤ {SIGNIFICANT})"
    )
    if found:
        answer += ", led by " if len(found) > NAMED else ": "
        answer += ", ".join(map(_named, found[:NAMED]))
    answer += "."
    if 0 < weak < len(found):
        answer += f" In {weak:,} of them the evidence is weak (q > {STRONG})."
    if rebounds:
        answer += (
            f" The test also flags a recovery from a fall in {first_few(rebounds, NAMED)}, "
            "which is usual for a rebound."
        )
    if missed := [row.Index for row in table.itertuples() if MISSED & cautions_of(row).keys()]:
        answer += (
            f" The test may have missed a bubble in {first_few(missed, NAMED)}: see the cautions."
        )
    return answer


def _named(row: Any) -> str:
    move = MOVES.get(getattr(row, "pattern", ""), "a {}").format(row.direction)
    doubts = f"; caution: {', '.join(cautions_of(row))}" if cautions_of(row) else ""
    return f"{row.Index} ({move}; {signed(row.rise)} since {label_text(row.tau)}{doubts})"


def _own_cautions(table: pd.DataFrame) -> Iterator[str]:
    """Each kind of caution once, with the series that have it."""
    kinds: dict[str, dict[Any, str]] = defaultdict(dict)
    for row in table.itertuples():
        for kind, sentence in cautions_of(row).items():
            kinds[kind][row.Index] = sentence
    for kind in sorted(kinds, key=lambda kind: kind != "jump"):
        sentences = kinds[kind]
        if len(set(sentences.values())) == 1:
            yield f"{first_few(sentences, NAMED)} ({kind}): {next(iter(sentences.values()))}"
            continue
        # A jump's date is what a user needs to mend it. Of other kinds, one example will do.
        names = list(sentences)
        count = NAMED if kind == "jump" else 1
        texts = [f"{name} ({kind}): {sentences[name]}" for name in names[:count]]
        if others := names[count:]:
            texts[-1] += f" Likewise {first_few(others, NAMED)}."
        yield from texts


def _common_cautions(table: pd.DataFrame) -> Iterator[str]:
    count = len(table)
    alone = (table["p_value"] <= SIGNIFICANT) & (table["q_value"] > SIGNIFICANT)
    if alone.any():
        yield (
            f"{alone.sum():,} other series would pass if tested alone (p ≤ {SIGNIFICANT}), but "
            f"chance gives about {SIGNIFICANT * count:.1f} such results among {count:,} series "
            "with no bubble."
        )
    complete = table["confidence_windows"] >= len(Protocol.confidence().lengths())
    if short := (~complete).sum():
        yield (
            f"In {short:,} series the prices are too few for all the confidence indicator's "
            "windows, so the indicator is low or missing. The p-values do not depend on it."
        )
