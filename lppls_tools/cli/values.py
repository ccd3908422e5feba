"""The library values that the command's flags stand for."""

import argparse
from dataclasses import fields
from typing import Any

from lppls_core.filters import Filter
from lppls_core.protocol import Protocol

from .arguments import READER_OPTIONS


def given(options: argparse.Namespace, names: Any, prefix: str = "") -> dict[str, Any]:
    """Those of the named options that the user set."""
    values = {name: getattr(options, prefix + name) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def protocol_changes(options: argparse.Namespace) -> dict[str, Any]:
    names = [f.name for f in fields(Protocol) if f.name not in ("step", "filter", "automatic")]
    changes = given(options, names) | given(options, ["step"], "window_")
    if "step" in changes and "count" in changes:
        raise ValueError("give a step between window lengths or their --count, not both")
    return changes | {name: True for name in ("tc_inside", "discard") if getattr(options, name)}


def protocol(options: argparse.Namespace) -> Protocol:
    preset: Protocol = getattr(Protocol, options.protocol)()
    return preset.replace(**protocol_changes(options))


def indicator_filter(options: argparse.Namespace) -> Filter:
    return Filter.confidence(**given(options, [field.name for field in fields(Filter)], "filter_"))


def one_series(options: argparse.Namespace) -> dict[str, Any]:
    """The options of `read_prices` that the user set."""
    reading = given(options, READER_OPTIONS)
    if "column" in reading:
        reading["column"], *others = dict.fromkeys(reading["column"])
        if others:
            raise ValueError("give one --column here; only screen and monitor take several")
    return reading
