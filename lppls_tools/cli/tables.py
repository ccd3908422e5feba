"""The commands' tables as a person reads them: a few columns, with rounded values."""

from typing import Any

import pandas as pd

from lppls_core.prices.dates import label_text

from ..display.words import signed
from ..monitoring import SCALE_SHARES, SHARES

_START = ["tau", "tau_earliest", "tau_latest"]
# What a reader most wants comes first, as a phone shows only the first columns of a report.
EPISODES = ["episode", "peak", "rise", "fall", "peak_p_value", "p_value", *_START]
EPISODES += ["direction", "ongoing", "within"]
SCREEN = ["series", "direction", "pattern", "p_value", "q_value", "rise", *_START, "duration"]
SCREEN += [*SHARES, "cautions"]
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
        return signed(value)
    if column == "duration":
        return f"{value:,.0f}"
    if column == "cautions":  # a screen explains this one once for all series
        return str(value).removesuffix("no indicator").removesuffix("; ")
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def readable(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Those of the columns that the table has, as text."""
    whole = table.reset_index().astype(object)
    return pd.DataFrame(
        {name: [_cell(name, value) for value in whole[name]] for name in columns if name in whole}
    )
