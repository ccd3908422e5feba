"""The ways to choose a bubble's start from a scan. Each is a subclass of `result.Inception`.

docs/development.md shows how to add a rule.
"""

from pkgutil import resolve_name
from typing import Any

# Each value of `Protocol.rule`, and its class. The classes are named and not imported, so that the
# command can list the rules without loading the numerical libraries.
RULES = {
    "lagrange": "result:Inception",
    "likelihood": "recommended:Likelihood",
    "change_point": "simple:ChangePoint",
    "lowest_price": "simple:LowestPrice",
}


def rule_named(name: str) -> Any:
    return resolve_name(f"{__name__}.{RULES[name]}")
