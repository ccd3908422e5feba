"""What each command does. Results go to standard output, and all else to standard error."""

import json
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from .. import monitoring
from ..atomic import write_text
from ..dating.assessment import assess
from ..dating.inception import find_inception
from ..dating.protocol import Protocol
from ..display import words
from ..prices.dates import label_text
from ..prices.indices import INDICES, load_index, load_ticker
from ..prices.reader import read_prices
from . import arguments, values
from .arguments import say

PLOT_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")


def load(source: str, options: Namespace, until: str | None) -> pd.Series:
    """The prices of a file, an index or a ticker, with ``attrs["report"]`` saying what was read."""
    reading = values.given(options, arguments.READER_OPTIONS)
    if not options.ticker and (source not in INDICES or Path(source).is_file()):
        if not Path(source).exists():
            raise ValueError(
                f"{source!r} is neither a file nor one of {', '.join(INDICES)}; "
                "for a Yahoo ticker, add --ticker"
            )
        return read_prices(source, **reading).rename(Path(source).name)
    if reading:
        raise ValueError(f"--{next(iter(reading)).replace('_', '-')} applies only to a file")
    if options.ticker:
        prices = load_ticker(source, until or "today", refresh=options.refresh)
    else:
        prices = load_index(source, until, refresh=options.refresh)
    last = label_text(prices.index[-1])
    prices.attrs["report"] = f"{len(prices):,} closes to {last}, from {prices.attrs['source']}."
    return prices


def _check_outputs(options: Namespace, sources: list[str]) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace something."""
    if options.plot and Path(options.plot).suffix.lower() not in PLOT_SUFFIXES:
        raise ValueError(f"--plot needs a file name that ends in one of {', '.join(PLOT_SUFFIXES)}")
    taken = {Path(source).resolve() for source in sources if Path(source).is_file()}
    for flag in ("plot", "table", "checkpoint"):
        if name := getattr(options, flag, None):
            if Path(name).is_dir():
                raise ValueError(f"--{flag} names the folder {name}; give a file name")
            if Path(name).resolve() in taken:
                raise ValueError(f"--{flag} would overwrite {name}, which this command also uses")
            taken.add(Path(name).resolve())


def _save_plot(draw: Callable[[], Any], path: str) -> None:
    import matplotlib

    matplotlib.use("agg")
    from ..display.style import save

    save(draw(), path)


def _recommended(prices: pd.Series, t2: str | None) -> str:
    """The recommended answer, to stand beside that of another protocol."""
    try:
        result = find_inception(prices, t2, Protocol.recommended())
    except ValueError as error:
        return f"no date, because {error}"
    return f"{result.answer} For more, use --protocol recommended"


def inception(options: Namespace) -> int:
    protocol = values.protocol(options)
    _check_outputs(options, [options.source])
    prices = load(options.source, options, options.t2)
    result = find_inception(prices, options.t2, protocol)
    lines = [("Prices", f"{prices.name}. {prices.attrs['report']}"), *result.lines()]
    found = {"source": prices.name, "prices": prices.attrs["report"], **result.to_dict()}
    if not options.json and options.protocol != "recommended":
        lines.append(("Recommended", _recommended(prices, options.t2)))
    if options.assess:
        size = values.given(options, ["resamples"])
        verdict = assess(result, options.seed, progress=not options.quiet, **size)
        lines += verdict.lines()
        found["assessment"] = verdict.to_dict()
    if options.table:
        write_text(options.table, result.windows.to_csv(index=False, lineterminator="\n"))
    if options.plot:
        _save_plot(result.plot, options.plot)
    print(json.dumps(found, indent=2) if options.json else words.as_text(lines, result.cautions))
    return 0


def monitor(options: Namespace) -> int:
    """Exits with 3 if some series were left out."""
    protocol, indicator_filter = values.protocol(options), values.indicator_filter(options)
    _check_outputs(options, options.sources)
    sources, series = list(dict.fromkeys(options.sources)), {}
    for source in sources:
        try:
            series[source] = load(source, options, options.end)
            say(f"{source}: {series[source].attrs['report']}")
        except ValueError as error:
            if len(sources) == 1:
                raise
            say(f"warning: Left out {source}: {error}")
    if not series:
        raise ValueError("no source could be read")
    table = monitoring.monitor(
        series,
        options.start,
        options.end,
        options.step,
        protocol=protocol,
        filter=indicator_filter,
        progress=not options.quiet,
        **values.given(options, ["jobs", "scheduler", "checkpoint"]),
    )
    tables = {name: table.loc[name] for name in table.index.unique("series")}
    if options.table:
        write_text(options.table, table.to_csv(lineterminator="\n"))
    if options.plot:
        from ..display.plots import monitor_figure

        _save_plot(lambda: monitor_figure(series, tables), options.plot)
    if options.json:
        print(json.dumps(words.as_records(table), indent=2))
    elif not options.table:
        shown = table[["tau", "lam", *monitoring.SHARES, "cautions"]]
        print(shown.to_string(float_format="{:.3g}".format))
    return 0 if len(tables) == len(sources) else 3
