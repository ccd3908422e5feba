"""Tell a table's series apart by its keys: columns of text, such as a country and a measure."""

import re
from itertools import chain, groupby, product
from typing import Any

import numpy as np
import pandas as pd

from .date_cells import NOTE_MARKS
from .errors import JOINER, Undecided, listing, not_found, several_tickers
from .headers import DATE_ROLES, Column, Role, fold, visible
from .numbers import Texts, is_number
from .request import Request
from .rows import Cells

_LONG_RUN = 8  # rows
_BLANK = "(blank)"
_ENTITY = re.compile(r"(country|region|area|geo|location|city|state|company|firm|asset|series)\w*")
_FIRST_PERIOD = re.compile(r"(?i)(?<=^\d{4})\W*[qtkm]?0?1$")


def find_series(cells: Cells, request: Request) -> tuple[dict[str, Any], list[Column]]:
    """Give each series' name and rows, and the keys that tell them apart."""
    layout, chosen = cells.layout, cells.chosen
    samples = [c.cells for c in chosen.labels]
    longer = (cells[c] for c in chosen.labels if len(c.cells) != len(cells.numbers))
    if not chosen.symbols and all(len(set(texts)) == 1 for texts in chain(samples, longer)):
        return {"": slice(None)}, []
    price = next(iter(chosen.prices.values()))
    date = layout.dates_of(price)
    days = cells[date[0]]
    prices = cells.prices(price)

    def has_data(rows: np.ndarray) -> bool:
        """A footer may put its own words in a key's column."""
        priced = (is_number(str(cell)) for cell in prices[rows])
        return any(map(layout.is_date, days[rows])) or sum(priced) > _LONG_RUN

    def divides(key: int, others: list[int]) -> bool:
        named = labels[labels[key] != ""]
        finer, coarser = (split(named, keys).values() for keys in ([*others, key], others))
        return sum(map(has_data, finer)) > sum(map(has_data, coarser))

    is_note = pd.Index(days, object).isin(NOTE_MARKS)
    texts = ((c.position, np.where(is_note, "", cells[c])) for c in chosen.labels)
    labels = pd.DataFrame({position: as_key(text) for position, text in texts})
    for c in chosen.labels:
        if c.role == Role.SYMBOL and _case_matters(labels[c.position], cells[c], days):
            labels[c.position] = pd.Categorical(cells[c])
    labels, found = narrow(labels, chosen.symbols, request)
    # Two tickers, or else two countries, are two series even if they have no date in common.
    tickers = [c.position for c in chosen.labels if c.role == Role.SYMBOL]
    entities = [c.position for c in chosen.labels if _ENTITY.fullmatch(fold(c.name))]
    found = found or [key for key in tickers if divides(key, [])][:1]
    # A column with a new value in most rows is a note.
    varied = [key for key in labels if 1 < labels[key].nunique() <= max(len(labels) / 2, 10)]
    if set(varied) - set(found) and (request.many or not request.duplicates):
        rows = labels.index[days[labels.index] != ""]
        moments = _moments(days, [cells[part] for part in (*date[1:], layout.clock) if part])
        # Where one series is wanted, rows that repeat a price do no harm, but any clash does.
        distinct = rows if request.many else pd.factorize(prices[rows])[0]
        slack = min(10, len(rows) / 20) if request.many else 0
        flags = [c.position for c in chosen.labels if c.is_flag]
        keyed = labels.loc[rows, sorted({*varied, *found})]
        found = needed_keys(keyed.assign(moment=moments[rows], price=distinct), found, slack, flags)
    for key in entities:
        if not tickers and key in varied and key not in found and divides(key, found):
            found = sorted([*found, key])
    every = split(labels, found)
    series = {name: rows for name, rows in every.items() if has_data(rows)} or every
    refuse_several(labels[found], series, request, narrowed=bool(chosen.symbols))
    return series, [c for c in layout.columns if c.position in found]


def _moments(days: np.ndarray, finer: list[np.ndarray]) -> np.ndarray:
    """Number the rows' dates and times, so that equal ones get equal numbers."""
    codes, texts = pd.factorize(days)
    # A year meets its first quarter or month, so that a key for the frequency is needed.
    moments = pd.factorize(pd.Index([_FIRST_PERIOD.sub("", text) for text in texts]))[0][codes]
    for part in finer:
        moments = pd.factorize(moments * len(days) + pd.factorize(part)[0])[0]
    return moments


def describe_joins(cells: Cells, others: list[Column], series: dict[str, Any]) -> list[str]:
    """Warn of text that is no key, and yet divides a series into a few long runs of rows."""
    varied = (c for c in others if len(set(c.sample)) > 1)
    for column in (c for c in varied if not (c.is_flag or c.role in DATE_ROLES)):
        texts = cells[column]
        for name, rows in series.items():
            runs = [(text, len(list(run))) for text, run in groupby(texts[rows]) if text]
            long = [text for text, length in runs if length >= _LONG_RUN]
            if len(set(map(_plain, long))) == len(long) > max(1, len(runs) - 3):
                return [
                    f"the rows of {listing(long)} in {column.label!r} were read as one series"
                    f"{name and f', {name!r}'}. If they are several, choose with symbol (--symbol)."
                ]
    return []


def as_key(cells: Texts) -> pd.Categorical:
    """Code a column of text. Cells that differ only as `_plain` allows get their first spelling."""
    codes, texts = pd.factorize(np.asarray(cells, dtype=object))
    merged = pd.factorize(np.array([_plain(text) for text in texts], dtype=object))[0]
    spellings = texts[np.unique(merged, return_index=True)[1]]
    return pd.Categorical.from_codes(merged[codes], list(map(visible, spellings)))


def _case_matters(key: pd.Series, texts: np.ndarray, days: np.ndarray) -> bool:
    """Say whether two spellings of a key share many dates, as the tickers BCpC and BCPC would."""
    if key.nunique() == len(pd.unique(texts)):
        return False
    rows = pd.DataFrame({"key": key, "text": texts, "day": days}).drop_duplicates()
    return bool(rows.duplicated(["key", "day"]).sum() > _LONG_RUN)


def _plain(symbol: str) -> str:
    """Remove case, accents, and what guards a code's zeros in a spreadsheet, as in '000001."""
    return fold(symbol).strip("'=\" ")


def narrow(
    labels: pd.DataFrame, symbols: list[str], request: Request
) -> tuple[pd.DataFrame, list[int]]:
    """Keep the rows that the symbols ask for, and say in which columns they were found.

    Symbols of one column are alternatives (US, GB), and those of several all hold (US, REAL).
    """
    # A region's name comes before the state that it shares with others.
    order = sorted(labels, key=lambda key: -labels[key].nunique())
    spellings = {key: {_plain(v or _BLANK): v for v in labels[key].cat.categories} for key in order}

    def place(parts: list[str], keys: list[int]) -> list[tuple[int, str]] | None:
        """Match the parts of a name to values of these keys, which may themselves hold a JOINER."""
        for size, key in product(range(len(parts), 0, -1), keys):
            name = JOINER.join(parts[:size])
            exact = name and name in labels[key].cat.categories
            value = name if exact else spellings[key].get(_plain(name))
            others = sorted(set(keys) - {key})
            if value is not None and (rest := place(parts[size:], others)) is not None:
                return [(key, value), *rest]
        return None if parts else []

    def find(symbol: str) -> list[tuple[int, str]]:
        parts = symbol.split(JOINER)
        if found := place(parts, sorted(order) if len(parts) > 1 else order):
            return found
        names = (value for key in _wordiest(labels) for value in labels[key].cat.categories)
        raise not_found("symbol", symbol, names)

    pairs = list(chain(*request.each(symbols, find)))
    wanted = {key: {value for own, value in pairs if own == key} for key in dict(pairs)}
    for key, values in wanted.items():
        labels = labels[labels[key].isin(values)]
    if wanted and labels.empty:
        raise Undecided(f"no series has all of {listing(symbols)}", "symbol")
    for key, values in wanted.items():
        for value in sorted(values - set(labels[key].unique())):
            cause = f"no series has {value!r} together with the other symbols"
            request.fail(value, ValueError(cause))
    return labels, list(wanted)


def _wordiest(labels: pd.DataFrame) -> list[int]:
    """Order the columns by how well they name things: names, then short codes, then numbers."""

    def length(key: int) -> float:
        texts = labels[key].cat.categories[:100]
        return np.mean([0 if is_number(text) else len(text) for text in texts]) * (len(texts) > 1)

    return sorted(labels, key=length, reverse=True)


def needed_keys(rows: pd.DataFrame, kept: list[int], slack: float, flags: list[int]) -> list[int]:
    """Add to the keys `kept` those without which a series would have two prices at one moment.

    The `rows` have a "moment" and a "price" beside their labels. A note, a flag or a code that
    repeats a name is not needed. `slack` is how many clashes a column may resolve by chance. The
    `flags` are the first to be tried without.
    """
    labels = rows.drop(columns=["moment", "price"])

    def clashes(keys: list[int]) -> int:
        repeats = rows.duplicated([*keys, "moment"])
        return repeats.any() and repeats.sum() - rows.duplicated([*keys, "moment", "price"]).sum()

    keys = [key for key in _wordiest(labels) if key in kept or labels[key].nunique() > 1]
    keys.sort(key=lambda key: key in flags)
    fewest = clashes(keys) if set(keys) - set(kept) else 0
    if fewest > slack:  # A flag that leaves series mixed would only splice parts of them.
        keys = [key for key in keys if key in kept or key not in flags]
        fewest = clashes(keys)
    for key in reversed([key for key in keys if key not in kept]):
        if clashes(fewer := [other for other in keys if other != key]) <= fewest + slack:
            keys = fewer
    return sorted(keys)


def split(labels: pd.DataFrame, keys: list[int]) -> dict[str, np.ndarray]:
    """Give the rows of each series, under a name made of its keys, in the file's order."""
    if not keys:
        return {"": labels.index.to_numpy()}
    places = labels.groupby(keys, observed=True, sort=False).indices.values()
    groups = sorted(places, key=lambda group: group[0])
    firsts = labels.iloc[[group[0] for group in groups]][keys].to_numpy()
    names = (JOINER.join(value or _BLANK for value in first) for first in firsts)
    return dict(zip(names, map(labels.index.to_numpy().take, groups), strict=True))


def refuse_several(labels: pd.DataFrame, series: dict, request: Request, narrowed: bool) -> None:
    """Where one series is wanted, list the values of each key that would narrow several to one."""
    if not request.many and len(series) > 1:
        firsts = labels.loc[[rows[0] for rows in series.values()]]
        open_keys = (values for _, values in firsts.items() if values.nunique() > 1)
        raise several_tickers(*open_keys, narrowed=narrowed)
