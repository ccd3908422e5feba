"""The commands' tables as a person reads them: a few columns, with rounded values."""

from typing import Any

import pandas as pd

from lppls_core.prices.dates import label_text

from ..display import words
from ..monitoring import SCALE_SHARES, SHARES
from .report import Page

_START = ["tau", "tau_earliest", "tau_latest"]
EPISODES = ["episode", "direction", "peak", "rise", "p_value", "peak_p_value", *_START]
EPISODES += ["fall", "ongoing", "within"]
SCREEN = ["series", "direction", "p_value", "q_value", "rise", *_START, "duration", *SHARES]
MONITOR = ["series", "t2", "direction", "p_value", *_START, "lam", *SHARES, *SCALE_SHARES]
MONITOR += ["outdated", "cautions"]


def _cell(column: str, value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, pd.Timestamp):
        return label_text(value)
    if column in ("rise", "fall"):
        return f"{value:+,.0%}"
    if column == "duration":
        return f"{value:,.0f}"
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def readable(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Those of the columns that the table has, as text."""
    whole = table.reset_index().astype(object)
    return pd.DataFrame(
        {name: [_cell(name, value) for value in whole[name]] for name in columns if name in whole}
    )


def as_text(page: Page, notes: words.Lines = ()) -> str:
    """The answer, the table, and then the notes and cautions."""
    table = pd.DataFrame(page.table)
    rows = table.to_string(index=False) + "\n" if len(table) else ""
    parts = words.as_text([("", page.answer)]), rows, words.as_text(notes, page.cautions)
    return "\n".join(filter(None, parts)).rstrip()
