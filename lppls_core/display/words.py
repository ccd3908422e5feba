"""Lay out named lines as text or HTML, and turn dates and tables into values that JSON can hold."""

import html
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..prices.dates import Label, label_text

Lines = Sequence[tuple[str, str]]
SIGNIFICANT = 0.05  # the largest p-value or q-value that is called evidence of a bubble


def _rows(lines: Lines, warnings: Sequence[str]) -> Lines:
    """The lines and then the warnings, each once. A line with no name is the answer, and leads."""
    ordered = sorted(lines, key=lambda line: line[0] != "")
    return list(dict.fromkeys([*ordered, *(("Caution", warning) for warning in warnings)]))


def as_text(lines: Lines, warnings: Sequence[str] = ()) -> str:
    wrap = partial(textwrap.fill, width=96, break_on_hyphens=False)
    return "\n".join(
        wrap(f"{name:<15}{text}", subsequent_indent=" " * 15) if name else wrap(text) + "\n"
        for name, text in _rows(lines, warnings)
    )


def as_html(lines: Lines, warnings: Sequence[str] = ()) -> str:
    rows = [(html.escape(name), html.escape(text)) for name, text in _rows(lines, warnings)]
    left = 'style="text-align:left"'
    answer = "".join(f"<p><b>{text}</b></p>" for name, text in rows if not name)
    cells = (
        f"<tr><th {left}>{name}</th><td {left}>{text}</td></tr>" for name, text in rows if name
    )
    return f"{answer}<table>{''.join(cells)}</table>"


def moved(rise: float) -> str:
    """A relative change in words, such as "rose 45%"."""
    return f"{'rose' if rise > 0 else 'fell'} {abs(rise):,.{int(abs(rise) < 0.095)}%}"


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
