"""What each command does. Results go to standard output, and all else to standard error.

A command returns its exit status, which is 3 if some of many series were left out.
"""

import json
from argparse import Namespace
from typing import Any

import pandas as pd

from .. import monitoring
from ..assessment import assess
from ..display import words
from ..history.episodes import find_bubbles
from ..inception import find_inception
from ..monitoring.batch import LISTED
from ..monitoring.observation import Observer
from ..protocol import Protocol
from . import outputs, sources, tables, values
from .arguments import say
from .report import TWO_P_VALUES, Page


def inception(options: Namespace) -> int:
    protocol = values.protocol(options)
    if not options.assess and (options.seed or options.resamples):
        say("warning: --seed and --resamples apply only with --assess")
    outputs.check(options, [options.source])
    prices = sources.one(options, options.t2)
    result = find_inception(prices, options.t2, protocol)
    jumps = sources.warn_of_jumps(prices, result.sample.prices.index[0], result.t2)
    lines = [("Prices", f"{prices.name}. {prices.attrs['report']}"), *result.lines()]
    assessed = {}
    if not options.json and options.protocol != "recommended":
        lines.append(("Recommended", _recommended(prices, options.t2)))
    if options.assess:
        verdict = assess(result, options.seed, **values.given(options, ["resamples"]))
        names = {name for name, _ in verdict.lines()}
        lines = [*(line for line in lines if line[0] not in names), *verdict.lines()]
        assessed["assessment"] = verdict.to_dict()

    def page() -> Page:
        return Page(result.prices.attrs["label"], result.answer, lines, result.cautions, jumps)

    outputs.save(options, result.windows, result.plot, page)
    if options.json:
        read = {"source": prices.name, "prices": prices.attrs["report"]}
        print(json.dumps(read | result.to_dict() | assessed, indent=2))
    else:
        print(words.as_text(lines, result.cautions))
    return 0


diagnose = inception  # the two differ only in their default protocol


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
    jumps = sources.warn_of_jumps(prices)
    read, shown = prices.attrs["report"], tables.readable(history.table, tables.EPISODES)
    page = Page(history.prices.attrs["label"], history.answer, shown, history.cautions, jumps)
    outputs.save(options, history.table.reset_index(), history.plot, lambda: page)
    if options.json:
        print(json.dumps({"source": prices.name, "prices": read, **history.to_dict()}, indent=2))
    else:
        notes = [("p-values", TWO_P_VALUES)] if len(shown) else []
        print(tables.as_text(page, [*notes, ("Prices", f"{prices.name}. {read}")]))
    return 0


def screen(options: Namespace) -> int:
    protocol = values.protocol(options)
    outputs.check(options, options.sources)
    series = sources.many(options, options.t2)
    running = values.given(options, ["jobs", "scheduler"])
    table = monitoring.screen(
        series, options.t2, protocol=protocol, progress=not options.quiet, **running
    )
    observer = Observer(protocol, Protocol.confidence())
    warned = []
    for name, t2 in table["t2"].items():
        warned += _warn_of_jumps(name, series[name], t2, t2, observer)
    if len(left_out := table.attrs["failures"]) > LISTED:
        warned.append(f"These are all the series that were left out: {', '.join(left_out)}.")
    answer, cautions = monitoring.describe_screen(table)
    shown = tables.readable(table, tables.SCREEN)
    page = Page(f"A screen of {len(table):,} series", answer, shown, tuple(cautions), warned)

    def draw() -> object:
        from ..display.monitoring import screen_figure

        return screen_figure(table)

    outputs.save(options, table.reset_index(), draw, lambda: page)
    print(json.dumps(words.as_records(table), indent=2) if options.json else tables.as_text(page))
    return 3 if table.attrs["failures"] else 0


def monitor(options: Namespace) -> int:
    protocol, indicator_filter = values.protocol(options), values.indicator_filter(options)
    outputs.check(options, options.sources)
    series: dict[str, Any] = sources.many(options, options.end)
    for name, prices in series.items():
        if isinstance(prices, pd.Series):
            say(f"{name}: {prices.attrs['report']}")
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
    each = {name: table.loc[name] for name in table.index.unique("series")}
    observer = Observer(protocol, Protocol.confidence(), options.scales)
    for name, rows in each.items():
        _warn_of_jumps(name, series[name], rows.index[0], rows.index[-1], observer)

    def draw() -> object:
        from ..display.monitoring import monitor_figure

        return monitor_figure(series, each)

    outputs.save(options, table.reset_index(), draw)
    if options.json:
        print(json.dumps(words.as_records(table), indent=2))
    elif not options.table:
        print(tables.readable(table, tables.MONITOR).to_string(index=False))
    return 3 if table.attrs["failures"] else 0


def _warn_of_jumps(name: str, prices: Any, first_t2: Any, last_t2: Any, by: Observer) -> list[str]:
    dates = prices.loc[:first_t2].index
    return sources.warn_of_jumps(prices.rename(name), dates[-by.reach(dates) :][0], last_t2)
