"""The prices that a command's sources and flags name."""

import glob
import re
import warnings
from argparse import Namespace
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.dates import label_text
from lppls_core.prices.indices import INDICES

from ..current_prices import load_index, load_ticker
from ..monitoring.checkpoint import series_in
from ..reader import PriceWarning, Reading, read_many, read_prices
from ..resampling import resample
from . import values
from .arguments import READER_OPTIONS


def one(options: Namespace, until: str | None) -> pd.Series:
    """The series of the one source, with ``attrs["report"]`` saying what was read."""
    if _is_file(options.source, options):
        with warnings.catch_warnings(action="ignore", category=PriceWarning):  # Results have them.
            prices = read_prices(
                options.source, **_bare(values.one_series(options), options.source)
            )
        prices.name = Path(options.source).name
    else:
        prices = _fetched(options.source, options, until)
    if isinstance(prices := _prepared(prices, options), ValueError):
        raise prices
    return prices


def many(options: Namespace, until: str | None) -> Reading:
    """Every series of every source, or the reason why it cannot be had. A file is read once.

    `screen` names a series as briefly as it can. `monitor` calls a source's only series by the
    source, as its checkpoints do, unless the checkpoint has that series under its own name.
    """
    brief = options.command == "screen"
    stored = set() if brief else series_in(options.checkpoint)
    names = short_names(options.sources) if brief else {name: name for name in options.sources}
    found = Reading({}, [])
    for source, name in names.items():
        try:
            series = _series_of(source, options, until)
        except (ValueError, OSError) as error:
            if len(names) == 1:
                raise
            series = {source: ValueError(error)}
        for account in getattr(series, "accounts", []):
            summary = account["summary"].replace(account["source"], name, 1)
            found.accounts.append(account | {"source": name, "summary": summary})
        for key, prices in series.items():
            own = key if len(names) == 1 else f"{name}: {key}"
            chosen = brief and attrs.LABEL in getattr(prices, "attrs", ())  # from among others
            keyed = len(series) > 1 or chosen or own in stored
            found[own if keyed else name] = _prepared(prices, options)
    return found


def expanded(sources: list[str]) -> list[str]:
    """Windows' shells pass on a pattern such as *.csv as it is. A file of that name comes first."""
    found = []
    for source in sources:
        matches = [] if Path(source).exists() else sorted(glob.glob(source))  # noqa: PTH207
        found += matches or [source]
    return found


def short_names(sources: list[str]) -> dict[str, str]:
    """Name each source by its file, after as few of its folders as tell it from its namesakes."""
    parts = {source: Path(source).absolute().parts[::-1] for source in sources}
    namesakes = defaultdict(list)
    for path in parts.values():
        namesakes[path[0]].append(path)
    names = {}
    for source, own in parts.items():
        forks = {_first_difference(own, other) for other in namesakes[own[0]]}
        names[source] = "/".join(own[k] for k in sorted({0, *forks}, reverse=True))
    counts = Counter(names.values())
    return {source: name if counts[name] == 1 else source for source, name in names.items()}


def _first_difference(own: tuple[str, ...], other: tuple[str, ...]) -> int:
    pairs = enumerate(zip(own, other, strict=False))
    return next((place for place, (ours, theirs) in pairs if ours != theirs), 0)


def _series_of(source: str, options: Namespace, until: str | None) -> dict[str, Any]:
    if not _is_file(source, options):
        prices = _fetched(source, options, until)
        origin = {"source": source, "summary": f"{source}: {prices.attrs[attrs.REPORT]}"}
        account = origin | {"series": [source], "left_out": {}, "cautions": []}
        return Reading({source: prices}, [account])
    reading = _bare(values.given(options, READER_OPTIONS), source)
    chosen = {"columns": reading.pop("column", None), "symbols": reading.pop("symbol", None)}
    with warnings.catch_warnings(action="ignore", category=PriceWarning):
        return read_many(source, **chosen, **reading)


def _bare(reading: dict[str, Any], source: str) -> dict[str, Any]:
    """Take the file off a name such as "wide.csv: North", which `many` gave to a series."""
    prefix = re.compile(rf"^(.*[/\\])?{re.escape(Path(source).name)}: ")
    for option in reading.keys() & {"column", "symbol"}:
        names = reading[option]
        one_name = isinstance(names, str)
        reading[option] = prefix.sub("", names) if one_name else [prefix.sub("", n) for n in names]
    return reading


def _is_file(source: str, options: Namespace) -> bool:
    if options.ticker or (source in INDICES and not Path(source).is_file()):
        if reading := values.given(options, READER_OPTIONS):
            raise ValueError(f"--{next(iter(reading)).replace('_', '-')} applies only to a file")
        return False
    if not Path(source).exists():
        raise ValueError(
            f"{source!r} is neither a file nor one of {', '.join(INDICES)}; "
            "for a Yahoo ticker, add --ticker"
        )
    return True


def _fetched(source: str, options: Namespace, until: str | None) -> pd.Series:
    if options.ticker:
        prices = load_ticker(source, until or "today", refresh=options.refresh)
    else:
        prices = load_index(source, until, refresh=options.refresh)
    last = label_text(prices.index[-1])
    prices.attrs[attrs.REPORT] = (
        f"{len(prices):,} closes to {last}, from {prices.attrs[attrs.SOURCE]}."
    )
    return prices


def _prepared(prices: Any, options: Namespace) -> Any:
    """The prices at the sampling asked for, or else the error that stands in for them."""
    if not options.resample or isinstance(prices, ValueError):
        return prices
    try:
        return resample(prices, options.resample)
    except ValueError as error:
        return error
