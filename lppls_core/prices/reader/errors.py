"""The wording shared by the reader's messages."""

from collections.abc import Iterable

LIKE_RETURNS = "the values of {} are often negative, so they look like returns, not prices"
_VALUES = {"dayfirst": "True or False", "decimal": "'.' or ','", "duplicates": "'first' or 'last'"}


class Undecided(ValueError):
    """The data allow several readings, and one of these keywords of `read_prices` settles it."""

    def __init__(self, cause: str, *keywords: str) -> None:
        hint = " or ".join(map(_option, keywords))
        super().__init__(f"{cause}; pass {hint}" if hint else cause)
        self.cause, self.keywords = cause, keywords


def _option(keyword: str) -> str:
    """Name an option as both Python and the command line spell it."""
    flag = "dayfirst or --monthfirst" if keyword == "dayfirst" else keyword.replace("_", "-")
    return f"{keyword}={_VALUES.get(keyword, '...')} (--{flag})"


def listing(values: Iterable[object], most: int = 8) -> str:
    """Quote the first few distinct values."""
    distinct = list(dict.fromkeys(values))
    shown = ", ".join(repr(str(value)[:40]) for value in distinct[:most])
    return shown + (f" and {len(distinct) - most} more" if len(distinct) > most else "")
