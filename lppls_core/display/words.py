"""Lay out named lines as text or HTML."""

import html
import textwrap
from collections.abc import Sequence
from functools import partial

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
    row = '<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>'
    answer = "".join(f"<p><b>{text}</b></p>" for name, text in rows if not name)
    table = "".join(row.format(name, text) for name, text in rows if name)
    return f"{answer}<table>{table}</table>"


def moved(rise: float) -> str:
    """A relative change in words, such as "rose 45%" or "fell 3,000-fold"."""
    size = multiple(rise) or f"{abs(rise):.{int(abs(rise) < 0.095)}%}"
    return f"{'rose' if rise > 0 else 'fell'} {size}"


def multiple(rise: float) -> str:
    """A huge change to two digits, such as "3,000-fold". Nothing if a percentage will do.

    A rise is huge from 1,000% on, and a fall beyond 99%. Once a fall leaves less than 10⁻¹⁴ of the
    price, rounding errors hide how much less.
    """
    factor = float(f"{max(1 + rise, 1 / max(1 + rise, 1e-14)):.2g}")
    bound = "over " if 1 + rise < 1e-14 else ""
    return f"{bound}{factor:,.15g}-fold" if rise >= 10 or rise < -0.99 else ""
