"""Closing prices from files and data frames. It imports nothing else from the package.

Start at `files.read_prices`, which passes a file through `tables` (bytes to rows of text),
`layout` (where the headers and the data are), `columns` (which to read, by their `headers`) and
`rows` (their cells), and then parses the cells with `dates` and `numbers`.
"""

from .files import read_prices
from .frames import frame_assets, frame_closes

__all__ = ["frame_assets", "frame_closes", "read_prices"]
