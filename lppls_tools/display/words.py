"""The words for a test's result, and tables as JSON. The core's layouts are offered here too."""

from typing import Any

import numpy as np
import pandas as pd

from lppls_core.display.words import Lines as Lines
from lppls_core.display.words import as_html as as_html
from lppls_core.display.words import as_text as as_text
from lppls_core.display.words import json_label as json_label
from lppls_core.display.words import moved as moved

SIGNIFICANT = 0.05  # the largest p-value or q-value that is called evidence of a bubble


def p_text(p_value: float) -> str:
    """Two digits, and more only where two would hide that the value exceeds `SIGNIFICANT`."""
    digits = 4 if SIGNIFICANT < p_value < SIGNIFICANT + 0.0005 else 2
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.{digits}g}"


def test_lines(p_value: float, psy_statistic: float, psy_p_value: float) -> Lines:
    """The test for a bubble and, where there is one, the statistic of Phillips, Shi and Yu."""
    often = "would seldom" if p_value <= SIGNIFICANT else "may well"
    meaning = f"a steady market with this noise {often} accelerate as much"
    lines = [("p-value", f"{p_text(p_value)}: {meaning}")]
    if np.isfinite(psy_statistic):
        psy = f"{psy_statistic:.2f} ({p_text(psy_p_value)}), the statistic of Phillips, Shi and Yu"
        lines.append(("BSADF", psy))
    return lines


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with its index, as values that JSON can hold."""
    return [
        {name: None if pd.isna(value) else json_label(value) for name, value in row.items()}
        for row in table.reset_index().to_dict("records")
    ]
