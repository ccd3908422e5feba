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


def _rows(lines: Lines, warnings: Sequence[str]) -> Lines:
    """The lines and then the warnings, each once. A caution among the lines comes first of all."""
    ordered = sorted(lines, key=lambda line: line[0] != "Caution")
    return list(dict.fromkeys([*ordered, *(("Caution", warning) for warning in warnings)]))


def as_text(lines: Lines, warnings: Sequence[str] = ()) -> str:
    rows = _rows(lines, warnings)
    wrap = partial(textwrap.fill, width=96, subsequent_indent=" " * 15, break_on_hyphens=False)
    return "\n".join(wrap(text, initial_indent=f"{name:<15}") for name, text in rows)


def as_html(lines: Lines, warnings: Sequence[str] = ()) -> str:
    left = 'style="text-align:left"'
    rows = (
        f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(text)}</td></tr>"
        for name, text in _rows(lines, warnings)
    )
    return f"<table>{''.join(rows)}</table>"


def moved(rise: float) -> str:
    """A relative change in words, such as "rose 45%"."""
    return f"{'rose' if rise > 0 else 'fell'} {abs(rise):.0%}"


def json_label(label: Label) -> Any:
    if isinstance(label, pd.Timestamp):
        return label_text(label).replace(" ", "T")
    return np.asarray(label).item()


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with its index, as values that JSON can hold."""
    return [
        {name: None if pd.isna(value) else json_label(value) for name, value in row.items()}
        for row in table.reset_index().to_dict("records")
    ]
