"""The wording shared by the reader's messages."""

from collections.abc import Iterable


def option(keyword: str, value: str = "...") -> str:
    """Name an option as both Python and the command line spell it."""
    return f"{keyword}={value} (--{keyword.replace('_', '-')})"


def listing(values: Iterable[object], most: int = 8) -> str:
    """Quote the first few distinct values."""
    distinct = list(dict.fromkeys(values))
    shown = ", ".join(repr(str(value)[:40]) for value in distinct[:most])
    return shown + (f" and {len(distinct) - most} more" if len(distinct) > most else "")


class Undecided(ValueError):
    """The data allow several readings.

    Parameters
    ----------
    cause : str
        What cannot be decided.
    remedy : str
        The option of `read_prices` that settles it.
    """

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.cause}; pass {self.remedy}"
