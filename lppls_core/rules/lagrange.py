"""The paper's rule. `method` computes it, and `Choice` presents it as the paper does."""

from ..method.scan import Scan
from .choice import Choice


class Lagrange(Choice):
    WORDS = "the minimum of χ²λ"

    @classmethod
    def choose(cls, scan: Scan, stop: int | None = None) -> int:
        return scan.best_window(stop)
