"""Closing prices from files and data frames. Nothing here depends on the numerics.

A file passes through `tables` (bytes to rows, with `encoding`), `layout` (where the data and
the headers are), `selection` (which columns to read, with `columns` and `names`) and `prices`
(rows to a series, with `dates`, `numbers` and `jumps`).
"""

from .frames import frame_assets, frame_closes
from .prices import read_prices

__all__ = ["frame_assets", "frame_closes", "read_prices"]
