"""Closing prices from files and data frames. Nothing here depends on the numerics."""

from .frames import frame_closes

__all__ = ["frame_closes"]
