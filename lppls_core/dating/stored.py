"""Bring a result that an earlier release pickled up to today's fields. Its answers are kept."""

from typing import Any

from ..method.window_fits import WindowFits
from ..rules import rule_named
from ..rules.weighed import WeighedScan


def inception_fields(fields: dict[str, Any]) -> dict[str, Any]:
    if "choice" in fields:
        return fields
    # Release ff9b61f had private names for the scan's fields, and held the fits in a dict.
    fields = {name.removeprefix("_"): value for name, value in fields.items() if name != "_ranges"}
    if isinstance(fields["fits"], dict):
        fields["fits"] = WindowFits(**fields["fits"])
    scan = fields.get("starts") or WeighedScan(fields["sample"], fields["fits"], fields["protocol"])
    choice = rule_named(fields["protocol"].rule)(scan, fields["chosen"], fields["fit"])
    return fields | {"starts": scan, "choice": choice}
