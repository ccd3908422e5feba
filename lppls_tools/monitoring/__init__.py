"""Many t2 or many series: `monitor` follows prices through time, and `screen` compares them.

This folder may import `dating` and whatever that imports.
"""

from .indicator import SCALE_SHARES, SHARES
from .screening import describe_screen, screen
from .timeline import monitor

__all__ = ["SCALE_SHARES", "SHARES", "describe_screen", "monitor", "screen"]
