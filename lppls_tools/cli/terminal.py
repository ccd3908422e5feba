"""Lay out a table of text for a terminal, and leave out what would not fit one."""

import shutil

import pandas as pd

from ..display import words
from ..display.names import first_few, short_names, width
from ..monitoring.batch import LISTED
from .report import Page

MOST_ROWS = 25  # of a screen
USUAL_WIDTH = 120  # for a pipe or a file, whose reader's width is not known
ROOMY_NAME = 36  # columns are given up before a name is cut to less than this
SHORTEST_NAME = 16
THE_REST = "--table FILE.csv saves the whole table, and --report FILE.html or --json everything."
LEFT_ALIGNED = ("series", "direction", "pattern", "cautions")
# The columns that a screen gives up for lack of room, in this order.
SPARE = (
    ["confidence_pos", "confidence_neg"],
    ["duration"],
    ["tau_earliest", "tau_latest"],
    ["p_value"],
    ["direction"],
)


def as_text(answer: str, rows: str, notes: words.Lines, cautions: tuple[str, ...]) -> str:
    """The answer, the table, and then the notes and cautions."""
    parts = [words.as_text([("", answer)]), rows and f"{rows}\n", words.as_text(notes, cautions)]
    return "\n".join(filter(None, parts)).rstrip()


def laid_out(table: pd.DataFrame) -> str:
    """The table in aligned columns, also where a name has wide signs. Nothing if it is empty."""
    columns = []
    for name, size in _widths(table).items():
        columns.append([_padded(cell, size, name in LEFT_ALIGNED) for cell in (name, *table[name])])
    lines = [" ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return "\n".join(lines) if len(table) else ""


def _padded(cell: str, size: int, left_aligned: bool) -> str:
    padding = " " * (size - width(cell))
    return cell + padding if left_aligned else padding + cell


def screen_text(page: Page, failures: int) -> str:
    """A screen's leading rows, as wide as the terminal allows, and where to find the rest."""
    whole = pd.DataFrame(page.table)
    shown = fitted(whole.head(MOST_ROWS), shutil.get_terminal_size((USUAL_WIDTH, 0)).columns)
    lacking = [name for name in whole if name not in shown and any(whole[name])]
    if len(shown) < len(whole):
        lacking.insert(0, f"the {len(whole) - len(shown):,} series with the least evidence")
    if list(shown["series"]) != list(whole["series"][: len(shown)]):
        lacking.append("the full names")
    if failures > LISTED:
        lacking.append(f"{failures - LISTED:,} of the series that were left out")
    notes = [("Not shown", f"{first_few(lacking, len(lacking))}. {THE_REST}")] if lacking else []
    return as_text(page.answer, laid_out(shown), [*notes, ("Prices", page.read)], page.cautions)


def fitted(table: pd.DataFrame, room: int) -> pd.DataFrame:
    """A screen's table within this many columns of text, as far as that can be done."""
    table = table.drop(columns=[name for name in table if not any(table[name])])
    if "cautions" in table:
        table["cautions"] = [_first_cautions(cell, room // 5) for cell in table["cautions"]]
    wanted = min(_widths(table)["series"], ROOMY_NAME)
    for spare in SPARE:
        if _room_for_names(table, room) < wanted:
            table = table.drop(columns=spare, errors="ignore")
    longest = max(_room_for_names(table, room), SHORTEST_NAME)
    return table.assign(series=short_names(table["series"], longest))


def _first_cautions(cell: str, room: int) -> str:
    """Such as "jump; smooth +2"."""
    names = cell.split("; ")
    for kept in range(len(names), 0, -1):
        more = f" +{len(names) - kept}" if kept < len(names) else ""
        if len(text := "; ".join(names[:kept]) + more) <= room:
            break
    return text


def _widths(table: pd.DataFrame) -> dict[str, int]:
    return {name: max(map(width, [name, *table[name]])) for name in map(str, table)}


def _room_for_names(table: pd.DataFrame, room: int) -> int:
    return room - sum(size + 1 for name, size in _widths(table).items() if name != "series")
