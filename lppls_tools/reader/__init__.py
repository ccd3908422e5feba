"""Closing prices from files and data frames. It imports nothing else from the package.

Start at `files`, which takes a `request` through `tables` (bytes to rows of text), `layout` (where
the headers, the dates and the data are), `columns` (which to read), `rows` (their cells), `keys`
(which rows are whose) and `closes`, which parses the cells with `dates` and `numbers`.
"""

from .account import Reading
from .errors import PriceWarning
from .files import read_many, read_prices
from .frames import frame_assets, frame_closes
from .jumps import describe_jumps, find_jumps

__all__ = [
    "PriceWarning",
    "Reading",
    "describe_jumps",
    "find_jumps",
    "frame_assets",
    "frame_closes",
    "read_many",
    "read_prices",
]
