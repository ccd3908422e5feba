"""Ways to choose a bubble's start other than the paper's, on arrays alone.

This folder may import `engine`. docs/development.md shows how to add a rule.
"""

from .simple import change_point, line_rss

__all__ = ["RULES", "change_point", "line_rss"]

RULES = {  # each value of `Protocol.rule`, and how a summary says that it chose τ
    "lagrange": "the minimum of χ²λ",
    "likelihood": "the median of the posterior, by the likelihood rule",
    "change_point": "the best break between two straight lines",
    "lowest_price": "the lowest price",
}
