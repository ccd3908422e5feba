"""Closing prices from files and data frames. It imports nothing else from the tools.

Start at `files`. It takes a file (`tables`) or a data frame (`frames`) through `layout` (where the
headers, dates and data are), `columns` (which to read, by their `kinds` and `assets`), `rows`
(their cells), `keys` (which rows are whose), `row_dates` and `closes`, and keeps an `account`.
"""

from .account import Reading
from .errors import PriceWarning
from .files import frame_assets, frame_closes, read_many, read_prices

__all__ = ["PriceWarning", "Reading", "frame_assets", "frame_closes", "read_many", "read_prices"]
