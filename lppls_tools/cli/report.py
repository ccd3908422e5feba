"""One self-contained HTML page, which needs no network and shows no folder of this machine."""

import base64
import html
import io
import os
import re
import shlex
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from string import Template
from typing import Any

import pandas as pd

from ..display import words

TEMPLATE = Path(__file__).with_suffix(".html")
ALWAYS = "None of this predicts a crash, or is a trading rule."
GUIDE = (
    "A bubble here is a rise or fall that accelerates. The p-value is how often a steady market "
    "with the same noise would look as much like one, so a small value is evidence of a bubble. "
    "The start τ is uncertain: with 90% probability it lies between the earliest and latest start."
)
TWO_P_VALUES = (
    "The p-value at the peak is what a test on that day would have given. The other one allows for "
    "having picked the peak out of the whole history, and is the one to go by."
)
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
    """What a report says. ``table`` is a summary's lines, or a table whose cells are all text."""

    title: str
    answer: str
    table: words.Lines | pd.DataFrame
    cautions: tuple[str, ...]
    warnings: list[str]  # further cautions, which a terminal has had on standard error


def as_html(page: Page, figure: Any, options: Namespace) -> str:
    private = _without_folders(options)
    if isinstance(page.table, pd.DataFrame):
        cells = page.table.map(private).rename(columns=HEADINGS)
        table = cells.to_html(index=False, border=0) if len(cells) else ""
    else:
        table = words.as_html([(name, private(text)) for name, text in page.table if name])
    cautions = [
        html.escape(private(caution)) for caution in (*page.warnings, *page.cautions, ALWAYS)
    ]
    figure.suptitle("")  # the page has just said it
    figure.savefig(picture := io.BytesIO(), format="png", dpi=130)
    return Template(TEMPLATE.read_text(encoding="utf-8")).substitute(
        title=html.escape(private(page.title)),
        answer=html.escape(private(page.answer)),
        picture=base64.b64encode(picture.getvalue()).decode(),
        table=table,
        guide=f"{GUIDE} {TWO_P_VALUES}" if options.command == "bubbles" else GUIDE,
        cautions="".join(f"<li>{caution}</li>" for caution in cautions),
        version=version("lppls-core"),
        command=html.escape(shlex.join(["lppls-core", *map(private, options.argv)])),
    )


def _without_folders(options: Namespace) -> Callable[[str], str]:
    """A function that drops from a text the absolute folders of the files that were used."""
    sources = getattr(options, "sources", None) or [options.source]
    files = [Path(name) for name in (*sources, options.report, options.plot, options.table) if name]
    folders = {file.parent for file in files} | {Path(os.environ.get("LPPLS_DATA", ""))}
    names = [f"{folder}{os.sep}" for folder in folders if folder.is_absolute() and folder.name]
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return partial(re.sub, pattern, "")
