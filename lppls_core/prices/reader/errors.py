"""The wording shared by the reader's messages."""

from collections.abc import Iterable

_VALUES = {"dayfirst": "True or False", "decimal": "'.' or ','", "duplicates": "'first' or 'last'"}


class Undecided(ValueError):
    """The data allow several readings, and one of these keywords of `read_prices` settles it."""

    def __init__(self, cause: str, *keywords: str) -> None:
        super().__init__(f"{cause}; pass {' or '.join(map(_option, keywords))}")
        self.cause = cause


def _option(keyword: str) -> str:
    """Name an option as both Python and the command line spell it."""
    flag = "dayfirst or --monthfirst" if keyword == "dayfirst" else keyword.replace("_", "-")
    return f"{keyword}={_VALUES.get(keyword, '...')} (--{flag})"


def listing(values: Iterable[object], most: int = 8) -> str:
    """Quote the first few distinct values."""
    distinct = list(dict.fromkeys(values))
    shown = ", ".join(repr(str(value)[:40]) for value in distinct[:most])
    return shown + (f" and {len(distinct) - most} more" if len(distinct) > most else "")
