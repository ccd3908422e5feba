"""Turn the cells of one series into its closes, with an account of every row."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lppls_core.prices import attrs

from .account import NOT_POSITIVE, NOTE, REPEATED, UNDATED, UNPRICED, USED, counted, tally
from .calendars import check_not_taiwanese, trading_days
from .date_cells import resembles_date
from .errors import Undecided
from .headers import Column
from .layout import Layout
from .numbers import FLAG, count_digits, is_number, to_number, to_numbers
from .price_column import check_open_and_close, refuse_rates
from .request import Request
from .row_dates import Rows

# Cells that have a digit and yet mean "no price": Yahoo's event rows and Excel's errors.
_NO_PRICE = re.compile(r"(?i).*(divid|split|capital gain).*|#.*|-?1\.#\w+")


@dataclass
class RawSeries:
    """One series as its table holds it."""

    name: str
    column: Column
    cells: np.ndarray  # text, or a frame's floats
    rows: Rows
    layout: Layout
    request: Request

    def read(self, opening: np.ndarray | None, in_panel: bool) -> np.ndarray:
        """Enter the closes in the request and in its account, and give the fate of each row.

        `Selection` explains the `opening` prices, and `refuse_rates` explains `in_panel`.
        """
        rows, column = self.rows, self.column
        if rows.text and not self.request.date_format:
            check_not_taiwanese(rows.stamps, rows.text[0], "".join((column.name, *column.tags)))
        values, decimal = self._values()
        refuse_rates(values, column, "" if self.name in self.request.names else self.name, in_panel)
        fates = np.where(values <= 0, NOT_POSITIVE, UNPRICED)
        kept = values > 0
        remark = ""
        if rows.days is None:
            fates[kept] = REPEATED
            self._review_undated(fates)
            kept = self._one_per_date(values)
            closes, remark = self._on_trading_days(values, kept)
        else:
            closes = pd.Series(np.where(kept, values, np.nan), rows.days, name="close", copy=False)
            closes = closes if self.request.for_analysis else closes[kept]
        fates[kept] = USED
        if opening is not None:
            check_open_and_close(to_numbers(opening[kept], decimal), values[kept])

        dropped = tally(fates, UNDATED)
        total = sum(dropped.values())
        count = np.count_nonzero(fates != NOTE)
        report = f"Took {column.label!r}: read {count:,} rows and dropped "
        report += f"{total:,} ({counted(dropped)})" if total else "none"
        if column.is_signed and any(str(cell).startswith("-") for cell in self.cells[kept]):
            report += "; minus signs, CRSP's mark of a bid-ask average, were ignored"
        report += f"{remark}."
        closes.attrs = {attrs.COLUMN: column.label, attrs.DROPPED: total, attrs.REPORT: report}
        self.request.found[self.name] = closes
        self.request.account.add(self.name, dropped)
        return fates

    def _values(self) -> tuple[np.ndarray, str]:
        """Give the dated rows' prices, and their decimal mark. Text without a digit marks a gap."""
        label = self.column.label
        if self.cells.dtype == float:
            values = np.where(np.isinf(self.cells) | np.isnat(self.rows.stamps), np.nan, self.cells)
            return np.abs(values) if self.column.is_signed else values, "."
        cells = np.where(np.isnat(self.rows.stamps), "", self.cells)
        decimal = self.request.decimal or self.layout.decimal_mark(cells)
        values = to_numbers(cells, decimal)
        for cell in dict.fromkeys(cells[~np.isfinite(values)]):
            if count_digits(cell) and not _NO_PRICE.fullmatch(cell):
                number = self.rows.number[cells == cell][0]
                cause = f"{cell[:40]!r} in row {number} of {label!r} is not a number"
                if np.isnan(to_number(cell, decimal)) and is_number(cell):
                    raise Undecided(f"{cause} with the decimal mark {decimal!r}", "decimal")
                raise ValueError(cause)
        if flags := " ".join(sorted(set(FLAG.findall("\n".join(cells[values > 0]))))):
            self.request.account.leave_out("flags after prices", f"{flags} in {self.name or label}")
        return np.abs(values) if self.column.is_signed else values, decimal

    def _review_undated(self, fates: np.ndarray) -> None:
        """Give each row without a date its fate, and warn if one may head another asset's table.

        A priced row may lack a date, but not have one that cannot be read. Rows with words after
        the last date are a footer, and do not count.
        """
        dated = ~np.isnat(self.rows.stamps)
        first, last = np.flatnonzero(dated)[[0, -1]]
        lost = 0
        titles = []
        for i in np.flatnonzero(~dated).tolist():
            day, clock = (cells[i] for cells in self.rows.text)
            inside = first < i < last
            priced = is_number(str(self.cells[i]))
            worded = any(map(str.isalpha, day))
            if priced and (resembles_date(day) or (inside and count_digits(day) >= 4)):
                place = f"{f'{day} {clock}'.strip()!r} in row {self.rows.number[i]}"
                raise Undecided(f"{place} is not a valid date", "date_format")
            if inside and worded and not priced:
                titles.append(f"{day[:40]!r} in row {self.rows.number[i]}")
            lost += priced
            fates[i] = UNDATED if i < last or (priced and not worded) else NOTE
        if lost > max(dated.sum(), 5):
            cause = f"most of the prices have no date: {lost:,} of {lost + dated.sum():,}"
            raise Undecided(cause, "date_column", "date_format")
        if titles:
            self.request.account.cautions.append(
                f"{titles[0]} interrupts the prices, which were read as one series. If it heads "
                "another asset, split the file there."
            )

    def _one_per_date(self, values: np.ndarray) -> np.ndarray:
        """Give the places of the rows with a price, in the order of their dates, one for each."""
        priced = np.flatnonzero(values > 0)
        order = priced[np.argsort(self.rows.stamps[priced], kind="stable")]
        new_date = np.diff(self.rows.stamps[order]).astype(bool)
        new_price = np.diff(values[order]) != 0
        clashes = np.flatnonzero(~new_date & new_price)
        if len(clashes) and self.request.duplicates is None:
            pair = order[clashes[0] : clashes[0] + 2]
            when = str(self.rows.times[pair[0]].tz_localize(None)).removesuffix(" 00:00:00")
            both = " and ".join(f"{self.cells[i]} in row {self.rows.number[i]}" for i in pair)
            cause = f"{when} has two prices, {both}"
            # Keeping one row a date would then splice assets, or take weeks for years.
            if len(clashes) > max(1, len(order) / 3) and ":" not in when:
                cause += ", as many dates do, so this is not one series or its dates are incomplete"
                raise Undecided(cause, "date_column")
            if self.request.for_analysis:
                return order[np.r_[True, new_date | new_price]]
            raise Undecided(cause, "duplicates")
        return order[~self.rows.times[order].duplicated(self.request.duplicates or "first")]

    def _on_trading_days(self, values: np.ndarray, kept: np.ndarray) -> tuple[pd.Series, str]:
        """Index the prices, for an analysis with their gaps, and remark if their days moved."""
        times = self.rows.times
        index, moved, doubt = trading_days(times[kept])
        self.request.account.cautions += [doubt] if doubt else []
        closes = pd.Series(values[kept], index, name="close")
        if self.request.for_analysis and len(kept) < len(times) and index.is_unique:
            every = trading_days(times.dropna().unique().sort_values())[0]
            closes = closes.reindex(every) if index.isin(every).all() else closes
        remark = "; evening times in UTC were dated the next day" if moved else ""
        return closes.tz_localize(None) if self.rows.text else closes, remark
