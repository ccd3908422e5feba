"""Lay out named lines as text or HTML, and turn dates into values that JSON can hold."""

import html
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import released
from ..prices.dates import Label, label_text

Lines = Sequence[tuple[str, str]]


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


def json_label(label: Label) -> Any:
    if isinstance(label, pd.Timestamp):
        return label_text(label).replace(" ", "T")
    value = np.asarray(label).item()
    return None if isinstance(value, float) and not np.isfinite(value) else value


__getattr__ = released.forward(__name__)
