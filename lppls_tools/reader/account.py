"""The account of a reading: what was used, and why each other column and row was left out."""

from collections.abc import Mapping
from typing import Any

from .errors import listing


class Reading(dict[Any, Any]):
    """Series by name, or the error of each that has none, and an account of each table read."""

    def __init__(self, series: Mapping[Any, Any], accounts: list[dict[str, Any]]) -> None:
        super().__init__(series)
        self.accounts = accounts


def first_account(source: str, found: Mapping[str, Any]) -> dict[str, Any]:
    """Name the series that were read."""
    series = [name for name, closes in found.items() if not isinstance(closes, Exception)]
    return {
        "source": source,
        "summary": f"Read {len(series):,} series from {source}: {listing(series, most=3)}.",
        "series": series,
        "left_out": {},
        "cautions": [],
    }
