"""Many t2: the start date and the confidence indicator through time, with checkpoints.

This folder may import `method` and whatever that imports.
"""

from .timeline import SHARES, monitor

__all__ = ["SHARES", "monitor"]
