"""Many t2 or many series: `monitor` follows prices through time, and `screen` compares them."""

from .indicator import SCALE_SHARES, SHARES
from .screen_words import describe_screen
from .screening import screen
from .timeline import monitor

__all__ = ["SCALE_SHARES", "SHARES", "describe_screen", "monitor", "screen"]
