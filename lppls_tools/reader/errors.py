"""The wording shared by the reader's messages."""

from collections.abc import Iterable
from difflib import get_close_matches

from .headers import fold, visible

JOINER = " / "  # between the parts of a series' name


class PriceWarning(UserWarning):
    """The values were read as they stand, but may be unadjusted prices or logarithms."""


class Undecided(ValueError):
    """The data allow several readings, and one of these keywords of `read_prices` settles it."""

    def __init__(self, cause: str, *keywords: str) -> None:
        super().__init__(cause)
        self.keywords = keywords


class NoDates(Undecided):
    """No column of the table holds dates."""

    def __init__(self) -> None:
        super().__init__("no rows with a date and a price were found", "date_column", "date_format")


class NotPrices(Undecided):
    """A series holds returns or rates of growth."""


def listing(values: Iterable[object], most: int = 8) -> str:
    """Quote the first few distinct values in full, so that each can be passed back."""
    distinct = list(dict.fromkeys(values))
    texts = (visible(str(value)) for value in distinct[:most])
    shown = ", ".join(f'"{text}"' if "'" in text else f"'{text}'" for text in texts)
    return shown + (f" and {len(distinct) - most} more" if len(distinct) > most else "")


def not_found(keyword: str, wanted: object, names: Iterable[str]) -> Undecided:
    """Build the error for a name that the file lacks, with the names that come close to it."""
    real = {fold(name): name for name in names if name}
    text = fold(str(wanted))
    near = [name for name in real if text in name] or get_close_matches(text, real, cutoff=0.7)
    kind = "ticker" if keyword == "symbol" else keyword
    cause = f"there is no {kind} {wanted!r} among {listing(real.values(), most=12)}"
    guess = f" (did you mean {listing(map(real.get, near))}?)" if near else ""
    return Undecided(cause + guess, keyword)


def several_tickers(*keys: Iterable[object], narrowed: bool = False) -> Undecided:
    """Build the error for data that hold several assets, from the values of each key."""
    cause = "there are several tickers " + " by ".join(f"({listing(key)})" for key in keys)
    if narrowed or len(keys) > 1:
        cause += ", so give one symbol for each key (in Python as a list, or repeat --symbol)"
    return Undecided(cause, "symbol")
