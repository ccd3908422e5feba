"""Keep the programs and pickles of earlier releases working. None of this is part of the paper.

`lppls_core` once held the tools as well. So that the paper's modules need not know of that, the
old names are added to each of them here, as it is imported. What the names lead to is listed in
`lppls_tools.released_paths` and `lppls_tools.released`, which are loaded only when one is used.
"""

import sys
from functools import partial, partialmethod
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import TYPE_CHECKING, Any

from .beyond import has_tools, tools

if TYPE_CHECKING:
    from lppls_tools import *  # noqa: F403

# What `lppls_core` still offers, though it lives in the tools.
# ruff: noqa: F405
__all__ = [
    "Assessment",
    "History",
    "assess",
    "find_bubbles",
    "load_ticker",
    "monitor",
    "read_many",
    "read_prices",
    "resample",
    "screen",
]
# The same for `Inception`.
ATTRIBUTES = {"answer", "pattern", "evidence", "interval", "posterior", "modes", "tc_range"}
ATTRIBUTES |= {"starts", "choice", "persistent_dates"}
METHODS = ("clusters", "to_dict", "plot_stability", "draw_stability")
# The classes whose fields have changed since a release pickled them.
PICKLED = {"Fit", "Inception", "Protocol", "Regularised"}


def find(module: str, name: str) -> Any:
    """What an earlier release offered as ``module.name``."""
    if _spec_of_file(f"{module}.{name}", vars(sys.modules[module]).get("__path__", [])):
        return import_module(f"{module}.{name}")
    if not name.startswith("__") and has_tools():
        return tools("released_paths").find(module, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _member(result: Any, name: str) -> Any:
    if name in ATTRIBUTES or name in METHODS:
        return tools("released").member(result, name)
    return object.__getattribute__(result, name)  # for Python's own error


def _call(result: Any, name: str, *args: Any, **kwargs: Any) -> Any:
    return _member(result, name)(*args, **kwargs)


def _unpickle(value: Any, stored: dict[str, Any]) -> None:
    """Only an earlier release's pickle lacks a field."""
    if stored.keys() >= value.__dataclass_fields__.keys():
        vars(value).update(stored)
    else:
        tools("released").restore(value, stored)


class _AddingOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        names = vars(module)
        names["__getattr__"] = partial(find, module.__name__)
        for cls in PICKLED & names.keys():
            names[cls].__setstate__ = _unpickle
        if module.__name__ == "lppls_core.result":
            module.Inception.__getattr__ = _member
            for method in METHODS:
                setattr(module.Inception, method, partialmethod(_call, method))


class OldNames(MetaPathFinder):
    """Imports the packages' modules with their old names, and stands in for those now gone."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith(("lppls_core.", "lppls_tools.")):
            return None
        if spec := _spec_of_file(name, path):
            spec.loader = _AddingOldNames(name, str(spec.origin))
            return spec
        return tools("released_paths").stand_in(name) if has_tools() else None


def _spec_of_file(module: str, folders: Any) -> ModuleSpec | None:
    """A bare folder, as an update may leave behind, does not count."""
    spec = PathFinder.find_spec(module, folders)
    return spec if spec and spec.origin else None
