"""What the user asks of a file, and what has become of each series asked for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .account import Account
from .date_cells import NAMED_FORMATS
from .errors import listing

_CHOICES = {"dayfirst": (True, False), "decimal": (".", ","), "duplicates": ("first", "last")}


@dataclass
class Request:
    """The arguments of `read_prices` or, if `many`, of `read_many`.

    `found` collects each series' closes by name, or the error that says why it has none.
    """

    many: bool
    columns: list[Any]
    symbols: list[str]
    date_column: str | int | None = None
    date_format: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    duplicates: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    # An analysis that is given a frame takes no options for the reader, and checks the rows that it
    # uses. So gaps stay, as NaN, and so does a date with two prices.
    for_analysis: bool = False
    found: dict[str, Any] = field(default_factory=dict)
    account: Account = field(default_factory=Account)

    def __post_init__(self) -> None:
        self.symbols = list(map(str, self.symbols))
        self.names = [*self.columns, *self.symbols]
        for name, (one, other) in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, one, other):
                raise ValueError(f"{name} must be {one!r} or {other!r}, not {value!r}")
        pattern = self.date_format
        if pattern not in (None, *NAMED_FORMATS) and not re.search("%[YyG]", str(pattern)):
            usual = "date_format must be a pattern with a year, such as '%d.%m.%Y'"
            raise ValueError(f"{usual}, or one of {listing(NAMED_FORMATS)}, not {pattern!r}")

    def fail(self, name: str, error: ValueError) -> None:
        """Note why a series cannot be read, and let the others go on. A lone one's is raised."""
        if not self.many:
            raise error
        self.found[name] = error.with_traceback(None)  # which would keep its cells in memory

    def each(self, items: Sequence[Any], work: Callable, name: Callable = str) -> list[Any]:
        """Give `work` of the items that do not `fail`. If all do, raise the first failure."""
        done = []
        for item in items:
            try:
                done.append(work(item))
            except ValueError as error:
                self.fail(name(item), error)
        if items and not done:
            raise next(iter(self.found.values()))
        return done

    def explain(self, error: ValueError, source: object) -> ValueError:
        """Name any source, and only options not yet given, so that following hints cannot loop."""
        given = vars(self) | {"column": self.columns or None, "symbol": self.symbols or None}
        hint = " or ".join(_option(k) for k in getattr(error, "keywords", ()) if given[k] is None)
        if hint and self.for_analysis:
            hint = re.sub(r" \(--.*?\)", "", hint) + " to read_prices or read_many with the frame"
        cause = f"{source}: {error}" if source else str(error)
        return ValueError(f"{cause}; pass {hint}" if hint else cause)


def _option(keyword: str) -> str:
    """Name an option as both Python and the command line spell it."""
    flag = "dayfirst or --monthfirst" if keyword == "dayfirst" else keyword.replace("_", "-")
    values = " or ".join(map(repr, _CHOICES.get(keyword, ())))
    return f"{keyword}={values or '...'} (--{flag})"
