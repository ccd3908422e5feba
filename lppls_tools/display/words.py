"""The words for a test's result, and tables as JSON. The core's layouts are offered here too."""

from typing import Any

import numpy as np
import pandas as pd

from lppls_core.display.words import Lines as Lines
from lppls_core.display.words import as_html as as_html
from lppls_core.display.words import as_text as as_text
from lppls_core.display.words import moved as moved
from lppls_core.display.words import multiple as multiple
from lppls_core.prices.dates import Label, label_text

from ..evidence.levels import SIGNIFICANT, STRONG


def strength(p_value: float) -> str:
    """What a p-value amounts to: "evidence", "weak evidence" or "no evidence"."""
    if p_value <= STRONG:
        return "evidence"
    return "weak evidence" if p_value <= SIGNIFICANT else "no evidence"


def p_text(p_value: float) -> str:
    """Two digits, and more only where two would hide that the value exceeds a level."""
    if p_value < 0.001:
        return "p < 0.001"
    digits = 2
    while strength(float(f"{p_value:.{digits}g}")) != strength(p_value):
        digits += 1
    return f"p = {p_value:.{digits}g}"


def disagree(p_value: float, psy_p_value: float) -> bool:
    """Whether our test finds no evidence, where Phillips–Shi–Yu finds more than weak evidence."""
    return p_value > SIGNIFICANT and psy_p_value <= STRONG


def disagreement(p_value: float, psy_p_value: float) -> str:
    """The caution for two tests that `disagree`."""
    return (
        f"Our test finds no evidence of a bubble ({p_text(p_value)}), but that of Phillips, Shi "
        f"and Yu does ({p_text(psy_p_value)}). Look at the prices before you rule a bubble out."
    )


def up_or_down(change: float) -> str:
    """A relative change such as "up 45%" or "down 3,000-fold"."""
    return moved(change).replace("rose", "up").replace("fell", "down")


def signed(change: float) -> str:
    """A relative change for a table, such as "+45%". A huge one is given as by `up_or_down`."""
    return up_or_down(change) if multiple(change) else f"{change:+.0%}"


def speed_up_text(early: float, late: float) -> str:
    """Two paces, each a relative change from one price to the next."""
    before, after = (
        signed(pace) if abs(pace) >= 0.1 else f"{100 * pace:+.2g}%" for pace in (early, late)
    )
    return f"the typical change from one price to the next went from {before} to {after}"


def test_lines(p_value: float, psy_statistic: float, psy_p_value: float) -> Lines:
    """The test for a bubble and, where there is one, the statistic of Phillips, Shi and Yu."""
    often = "would seldom" if p_value <= SIGNIFICANT else "may well"
    meaning = f"a market with a constant drift and this noise {often} outpace its past as clearly"
    if STRONG < p_value <= SIGNIFICANT:
        meaning += ". This is weak evidence, which a few more prices can undo"
    lines = [("p-value", f"{p_text(p_value)}: {meaning}")]
    if np.isfinite(psy_statistic):
        psy = f"{psy_statistic:.2f} ({p_text(psy_p_value)}), the statistic of Phillips, Shi and Yu"
        lines.append(("BSADF", psy))
    return lines


def start_lines(interval: tuple[Label, Label], modes: pd.DataFrame) -> Lines:
    """The summary's lines for the credible interval and, if there are several, the modes."""
    peaks = [f"{label_text(tau)} ({share:.0%})" for tau, share in modes.itertuples(False)]
    several = [("Several modes", ", ".join(peaks))] if len(peaks) > 1 else []
    ends = " to ".join(map(label_text, interval))
    return [("90% interval", f"{ends} (the credible interval for the start)"), *several]


def json_label(label: Label) -> Any:
    if isinstance(label, pd.Timestamp):
        return label_text(label).replace(" ", "T")
    value = np.asarray(label).item()
    return None if isinstance(value, float) and not np.isfinite(value) else value


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with its index, as values that JSON can hold."""
    return [
        {name: None if pd.isna(value) else json_label(value) for name, value in row.items()}
        for row in table.reset_index().to_dict("records")
    ]
