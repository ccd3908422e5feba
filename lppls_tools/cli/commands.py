"""What each command does. Results go to standard output, and all else to standard error.

A command returns its exit status, which is 3 if some of many series were left out.
"""

import json
import warnings
from argparse import Namespace
from typing import Any

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.protocol import Protocol

from .. import monitoring
from ..assessment import assess
from ..display import words
from ..display.names import short_names
from ..history.episodes import History, find_bubbles
from ..inception import find_inception
from ..monitoring.batch import LISTED, summarised
from ..monitoring.screen_words import cautions_of
from ..reader import PriceWarning
from ..rules.result import Inception
from ..series import accounts_of
from . import outputs, sources, tables, terminal, values
from .arguments import say
from .report import TWO_P_VALUES, Page


def inception(options: Namespace) -> int:
    protocol = values.protocol(options)
    if not options.assess and (options.seed or options.resamples):
        say("warning: --seed and --resamples apply only with --assess")
    outputs.check(options, [options.source])
    prices = sources.one(options, options.t2)
    result = find_inception(prices, options.t2, protocol)
    lines = list(result.lines())
    assessed = {}
    if not options.json and options.protocol != "recommended":
        lines.append(("Recommended", _recommended(prices, options.t2)))
    if options.assess:
        verdict = assess(result, options.seed, **values.given(options, ["resamples"]))
        names = {name for name, _ in verdict.lines()}
        lines = [*(line for line in lines if line[0] not in names), *verdict.lines()]
        assessed["assessment"] = verdict.to_dict()

    def page() -> Page:
        return page_of(result, lines, prices)

    outputs.save(options, result.windows, result.plot, page)
    if options.json:
        print(json.dumps(_origin(prices) | result.to_dict() | assessed, indent=2))
    else:
        print(words.as_text([("Prices", _read(prices)[0]), *lines], result.cautions))
    return 0


diagnose = inception  # the two differ only in their default protocol


def page_of(
    result: Inception | History, table: words.Lines | pd.DataFrame, read: pd.Series
) -> Page:
    """The report on one series. ``read`` has its prices as the reader gave them."""
    title = result.prices.attrs[attrs.LABEL]
    return Page(title, result.answer, table, result.cautions, *_read(read))


def _read(prices: pd.Series) -> tuple[str, list[dict[str, Any]]]:
    """What was read for one series: in a line, and as the reader's accounts."""
    return f"{prices.name}. {prices.attrs[attrs.REPORT]}", accounts_of(prices)


def _origin(prices: pd.Series) -> dict[str, Any]:
    """The same for JSON."""
    return {
        "source": prices.name,
        "prices": prices.attrs[attrs.REPORT],
        "accounts": accounts_of(prices),
    }


def _recommended(prices: pd.Series, t2: str | None) -> str:
    """The recommended answer, to stand beside that of another protocol."""
    try:
        result = find_inception(prices, t2, Protocol.recommended())
    except ValueError as error:
        return f"no date, because {error}"
    return f"{result.answer} For more, use lppls-core diagnose"


def bubbles(options: Namespace) -> int:
    protocol = values.protocol(options)
    outputs.check(options, [options.source])
    prices = sources.one(options, None)
    history = find_bubbles(prices, falling=options.falling, protocol=protocol)
    shown = tables.readable(history.table, tables.EPISODES)
    page = page_of(history, shown, prices)
    outputs.save(options, history.table.reset_index(), history.plot, lambda: page)
    if options.json:
        print(json.dumps(_origin(prices) | history.to_dict(), indent=2))
    else:
        notes = [("p-values", TWO_P_VALUES)] if len(shown) else []
        notes.append(("Prices", page.read))
        print(terminal.as_text(page.answer, terminal.laid_out(shown), notes, page.cautions))
    return 0


def screen(options: Namespace) -> int:
    protocol = values.protocol(options)
    options.sources = sources.expanded(options.sources)
    outputs.check(options, options.sources)
    series = sources.many(options, options.t2)
    running = values.given(options, ["jobs", "scheduler"])
    with warnings.catch_warnings():
        if not options.json:  # the text has them among its cautions
            warnings.simplefilter("ignore", PriceWarning)
        table = monitoring.screen(
            series, options.t2, protocol=protocol, progress=not options.quiet, **running
        )
    table.attrs[attrs.REPORT] += _resampling(options)
    page = _screen_page(table)

    def draw() -> object:
        from ..display.monitoring import screen_figure

        return screen_figure(table)

    outputs.save(options, table.reset_index(), draw, lambda: page)
    failures = len(table.attrs[attrs.FAILURES])
    print(_as_json(table) if options.json else terminal.screen_text(page, failures))
    return 3 if failures else 0


def _screen_page(table: pd.DataFrame) -> Page:
    answer, cautions = monitoring.describe_screen(table)
    own = [
        f"{row.Index} ({kind}): {sentence}"
        for row in table.itertuples()
        for kind, sentence in cautions_of(row).items()
    ]
    failures = [f"{name}: {reason}" for name, reason in table.attrs[attrs.FAILURES].items()]
    return Page(
        title=f"A screen of {len(table):,} series",
        answer=answer,
        table=tables.readable(table, tables.SCREEN),
        cautions=tuple(cautions),
        read=table.attrs[attrs.REPORT],
        accounts=table.attrs[attrs.ACCOUNTS],
        lists={"Each series' cautions": own, "Each series that was left out": failures},
    )


def monitor(options: Namespace) -> int:
    protocol = values.protocol(options)
    indicator_filter = values.indicator_filter(options)
    options.sources = sources.expanded(options.sources)
    outputs.check(options, options.sources)
    series = sources.many(options, options.end)
    if series.accounts:  # before the work, which may take hours
        say(summarised(series.accounts) + _resampling(options))
    table = monitoring.monitor(
        series,
        options.start,
        options.end,
        options.step,
        protocol=protocol,
        filter=indicator_filter,
        progress=not options.quiet,
        **values.given(options, ["scales", "jobs", "scheduler", "checkpoint"]),
    )
    table.attrs[attrs.REPORT] += _resampling(options)
    if len(table.attrs[attrs.FAILURES]) > LISTED and not options.json:
        say("--json lists every series that was left out, with its reason")
    titles = _titles(list(table.index.unique("series")), options.sources)

    def draw() -> object:
        from ..display.monitoring import monitor_figure

        bare = table.copy()
        bare.attrs = {attrs.RULE: protocol.rule}  # or each part would get a copy of the accounts
        prices = {title: series[name] for name, title in titles.items()}
        return monitor_figure(prices, {title: bare.loc[name] for name, title in titles.items()})

    outputs.save(options, table.reset_index(), draw)
    if options.json:
        print(_as_json(table))
    elif not options.table:
        short = dict(zip(titles, short_names(titles.values(), terminal.ROOMY_NAME), strict=True))
        shown = tables.readable(table.rename(short, level="series"), tables.MONITOR)
        print(terminal.laid_out(shown))
    return 3 if table.attrs[attrs.FAILURES] else 0


def _resampling(options: Namespace) -> str:
    period = options.resample
    return f" The prices are resampled to {period} closes." if period else ""


def _titles(names: list[str], given: list[str]) -> dict[str, str]:
    """`monitor` names series by their sources as typed. A reader needs only the shortest paths."""
    short = sources.short_names(given)
    titles = {}
    for name in names:
        source, colon, key = name.partition(": ")
        titles[name] = short.get(name) or short.get(source, source) + colon + key
    return titles if len(set(titles.values())) == len(names) else {name: name for name in names}


def _as_json(table: pd.DataFrame) -> str:
    """A list of rows. The first also accounts for the input, and the others have null there."""
    about = {
        "prices": table.attrs[attrs.REPORT],
        "accounts": table.attrs[attrs.ACCOUNTS],
        "failures": table.attrs[attrs.FAILURES],
    }
    first, *others = words.as_records(table)
    return json.dumps([first | about, *(row | dict.fromkeys(about) for row in others)], indent=2)
