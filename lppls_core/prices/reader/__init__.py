"""Closing prices from files and data frames. It imports nothing else from the package.

Start at `files`, which passes a file through `tables` (bytes to rows of text), `layout` (where the
headers and the data are), `columns` (which to read, by their `headers`), `rows` (which are whose,
by their `keys`) and `closes`, which parses the cells with `dates` and `numbers`.
"""

from .errors import PriceWarning
from .files import read_many, read_prices
from .frames import frame_assets, frame_closes
from .jumps import describe_jumps

__all__ = [
    "PriceWarning",
    "describe_jumps",
    "frame_assets",
    "frame_closes",
    "read_many",
    "read_prices",
]
