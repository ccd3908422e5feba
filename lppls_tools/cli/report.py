"""One self-contained HTML page, which needs no network and shows no folder of this machine."""

import base64
import html
import io
import os
import re
import shlex
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from pathlib import Path
from string import Template
from typing import Any

import pandas as pd

from ..display import words
from .sources import short_names

TEMPLATE = Path(__file__).with_suffix(".html")
ALWAYS = "None of this predicts a crash, or is a trading rule."
OPEN_ROWS = 25  # further rows of a table are folded away, so that the cautions stay within reach
DATE_CELL = re.compile(r"<td>(\d{4}-\d\d-\d\d)")  # in print, a line may not break within a date
GUIDE = (
    "A bubble here is a rise, or a fall, that is faster than the prices before it. The p-value is "
    "how often a market with a constant drift and the same noise would outpace its past as "
    "clearly. Up to 0.01 it is evidence of a bubble, and up to 0.05 weak evidence. The start τ is "
    "uncertain, and its 90% credible interval runs from the earliest to the latest start."
)
TWO_P_VALUES = (
    "The p-value at the peak asks whether that rise was faster than the prices before it, and is "
    "flattered by picking the peak afterwards. The other p-value has a Šidák correction for that, "
    "and asks whether the rise stands out from the whole history."
)
Q_VALUES = (
    "The q-value allows for the number of series tested, and is the one to go by. The pattern says "
    "what prices did since τ: “faster” is faster than before, “accelerating” also speeds up "
    "measurably, a “recovery” mostly regains an earlier high, and a move that has “slowed” or "
    "“turned” is past its fastest. The indicator is the share of LPPLS fits that look like a "
    "bubble."
)
FURTHER_GUIDE = {"bubbles": TWO_P_VALUES, "screen": Q_VALUES}
# A phone shows only the first columns until the table is scrolled.
LEADING = {"screen": ["series", "q_value", "pattern", "rise", "cautions"]}
HEADINGS = {
    "peak_p_value": "p-value at the peak",
    "tau": "start τ",
    "tau_earliest": "earliest start",
    "tau_latest": "latest start",
    "p_value": "p-value",
    "q_value": "q-value",
    "fall": "change afterwards",
    "within": "within episode",
    "duration": "days since τ",
    "confidence_pos": "indicator, rising",
    "confidence_neg": "indicator, falling",
}


@dataclass(frozen=True)
class Page:
    """What a report says.

    ``table`` is a summary's lines, or a table whose cells are all text. ``read`` says in a line
    what was read, and ``accounts`` are the reader's. ``lists`` are folded away under their titles.
    """

    title: str
    answer: str
    table: words.Lines | pd.DataFrame
    cautions: tuple[str, ...]
    read: str
    accounts: list[dict[str, Any]]
    lists: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Section:
    """A further result, which follows the cautions."""

    title: str
    text: str
    lines: words.Lines
    figure: Any


def as_html(
    page: Page,
    figure: Any,
    options: Namespace,
    sections: Sequence[Section] = (),
    program: str = "lppls-core",
) -> str:
    """The whole page. It ends with the command that made it: ``program`` and ``options.argv``."""
    private = _without_folders(options)

    def summary(lines: words.Lines) -> str:
        return words.as_html([(name, private(text)) for name, text in lines if name])

    def items(texts: Iterable[str]) -> str:
        return f"<ul>{''.join(f'<li>{html.escape(private(text))}</li>' for text in texts)}</ul>"

    if isinstance(page.table, pd.DataFrame):
        order = [*LEADING.get(options.command, []), *page.table]
        cells = page.table[list(dict.fromkeys(order))].map(private)
        table = _table(cells.rename(columns=HEADINGS), options.command)
    else:
        table = summary(page.table)
    doubts = [caution for account in page.accounts for caution in account["cautions"]]
    cautions = items([*doubts, *page.cautions, ALWAYS])
    cautions += "".join(_folded(title, items(each)) for title, each in page.lists.items() if each)
    prices = f"<p>{html.escape(private(page.read))}</p>"
    if details := [line for account in page.accounts for line in _account_lines(account)]:
        prices += _folded("Everything that was not used", items(details))
    further = [
        f"<h2>{html.escape(each.title)}</h2><p>{html.escape(private(each.text))}</p>"
        + summary(each.lines)
        + _picture(each.figure)
        for each in sections
    ]
    return Template(TEMPLATE.read_text(encoding="utf-8")).substitute(
        title=html.escape(private(page.title)),
        answer=html.escape(private(page.answer)),
        picture=_picture(figure),
        table=table,
        guide=f"{GUIDE} {FURTHER_GUIDE.get(options.command, '')}".strip(),
        cautions=cautions,
        sections="".join(further),
        prices=prices,
        version=version("lppls-core"),
        command=html.escape(shlex.join([program, *map(private, options.argv)])),
    )


def _picture(figure: Any) -> str:
    if figure is None:
        return ""
    figure.suptitle("")  # the page has just said it
    figure.savefig(png := io.BytesIO(), format="png", dpi=130)
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img alt="A chart of the result described above" src="{source}">'


def _table(cells: pd.DataFrame, kind: str) -> str:
    def scrolling(rows: pd.DataFrame) -> str:
        table = DATE_CELL.sub(r"<td><time>\1</time>", rows.to_html(index=False, border=0))
        return f'<div class="wide {kind}">{table}</div>'

    first, rest = cells[:OPEN_ROWS], cells[OPEN_ROWS:]
    more = _folded(f"The other {len(rest):,} rows", scrolling(rest)) if len(rest) else ""
    return scrolling(first) + more if len(first) else ""


def _folded(title: str, content: str) -> str:
    """The content lies after the <details>, since browsers print nothing inside a closed one."""
    return f'<details><summary>{title}</summary></details><div class="folded">{content}</div>'


def _account_lines(account: dict[str, Any]) -> Iterator[str]:
    """Each column and count of rows that a reading left out, with its reason."""
    source = account["source"]
    for reason, columns in account["left_out"].items():
        yield f"{source}, columns ({reason}): {', '.join(map(str, columns))}"
    for reason, count in account.get("rows_left_out", {}).items():
        yield f"{source}, rows ({reason}): {count:,}"
    for series, counts in account.get("prices_left_out", {}).items():
        for reason, count in counts.items():
            yield f"{source}, prices of {series} ({reason}): {count:,}"


def _without_folders(options: Namespace) -> Callable[[str], str]:
    """A function that drops from a text the absolute folders of the files that were used.

    A source keeps as much of its path as tells it from another of the same name.
    """
    sources = getattr(options, "sources", None) or [options.source]
    files = [Path(name) for name in (*sources, options.report, options.plot, options.table) if name]
    folders = {file.parent for file in files} | {Path(os.environ.get("LPPLS_DATA", ""))}
    stand_ins = {f"{each}{os.sep}": "" for each in folders if each.is_absolute() and each.name}
    for source, name in short_names(sources).items():
        if Path(source).is_absolute() and name != source:
            stand_ins[source] = name
    pattern = "|".join(map(re.escape, sorted(stand_ins, key=len, reverse=True)))
    return partial(re.compile(pattern).sub, lambda found: stand_ins.get(found[0], ""))
