"""The files that a command writes: a table, a plot and a report."""

import os
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from lppls_core.atomic import write_text
from lppls_core.prices import indices

from ..yahoo import cache_path
from . import report
from .streams import destination

SUFFIXES = {"plot": (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps"), "report": (".html", ".htm")}
FORMULA_STARTS = ("=", "+", "-", "@")


def check(options: Namespace, sources: list[str]) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace something."""
    taken = [file for source in sources for file in _files_behind(source, options.ticker)]
    for flag in ("plot", "table", "report", "checkpoint"):
        if name := getattr(options, flag, None):
            if flag in SUFFIXES and Path(name).suffix.lower() not in SUFFIXES[flag]:
                endings = ", ".join(SUFFIXES[flag])
                raise ValueError(f"--{flag} needs a file name that ends in one of {endings}")
            if Path(name).is_dir():
                raise ValueError(f"--{flag} names the folder {name}; give a file name")
            if any(_same_file(Path(name), file) for file in taken):
                raise ValueError(f"--{flag} would overwrite {name}, which this command also uses")
            taken.append(Path(name))


def _files_behind(source: str, is_ticker: bool) -> list[Path]:
    """Every file in which a source's prices may be kept."""
    if is_ticker:
        return [cache_path(source.upper())]
    if Path(source).is_file():
        return [Path(source)]
    if source not in indices.INDICES:
        return []
    folders = filter(None, [os.environ.get("LPPLS_DATA"), Path(indices.__file__).parent])
    files = [Path(folder, f"{source}.csv") for folder in folders]
    return [*files, cache_path(indices.INDICES[source])]


def _same_file(one: Path, other: Path) -> bool:
    """Also through a link of either kind, or a file system that ignores case."""
    try:
        return one.samefile(other)
    except OSError:  # one of them does not exist yet
        return os.path.realpath(one) == os.path.realpath(other)


def _kept_as_text(cell: Any) -> Any:
    """A spreadsheet runs text that begins like a formula, unless an apostrophe comes first."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def save(
    options: Namespace,
    table: pd.DataFrame,
    draw: Callable[[], Any],
    page: Callable[[], report.Page] | None = None,
) -> None:
    """Write the files that the flags ask for."""
    if options.table:
        texts = table.select_dtypes(["object", "string"]).map(_kept_as_text)
        safe = table.assign(**dict(texts.items()))
        # Only a carriage return in the terminator makes the writer quote one within a cell.
        ending = "\r\n" if texts.map(lambda cell: "\r" in str(cell)).any(axis=None) else "\n"
        with destination(options.table) as path:
            write_text(path, safe.to_csv(index=False, lineterminator=ending))
    reporting = page is not None and options.report
    if options.plot or reporting:
        import matplotlib

        matplotlib.use("agg")
        from lppls_core.display import style

        figure = draw()
        if options.plot:
            with destination(options.plot) as path:
                style.save(figure, path)
        if page and reporting:
            with destination(options.report) as path:
                write_text(path, style.styled(report.as_html)(page(), figure, options))
