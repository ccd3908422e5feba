"""Keep the programs of earlier releases working. None of this is part of the paper.

`lppls_core` once held the tools as well. This is its only module that names `lppls_tools`, and it
imports that package only when a program asks for something that now lives there.
"""

import sys
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from lppls_tools import (
        Assessment,
        History,
        assess,
        find_bubbles,
        monitor,
        read_many,
        read_prices,
        resample,
        screen,
    )
    from lppls_tools import Inception as ToolsInception
    from lppls_tools import Protocol as ToolsProtocol
    from lppls_tools.evidence.bubble_test import Evidence

# What `lppls_core` still offers, though it lives in the tools.
__all__ = [
    "Assessment",
    "History",
    "assess",
    "find_bubbles",
    "monitor",
    "read_many",
    "read_prices",
    "resample",
    "screen",
]


def tools(module: str = "") -> Any:
    """The package `lppls_tools`, or one of its modules."""
    return import_module(f"lppls_tools.{module}".rstrip("."))


def run_command() -> int:
    return int(tools("cli").main())


def forward(module: str) -> Any:
    """A ``__getattr__`` for a module that once had more names, or is gone."""
    return partial(find, module)


def find(module: str, name: str) -> Any:
    """What an earlier release offered as ``module.name``."""
    if module == __package__ and name in __all__:
        return getattr(tools(), name)
    if not name.startswith("__"):
        path = f"{module}.{name}"
        for home in _homes(module):
            with suppress(AttributeError):
                return getattr(import_module(home), name)
        if _homes(path) or (hasattr(sys.modules[module], "__path__") and find_spec(path)):
            return import_module(path)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _homes(module: str) -> list[str]:
    """Today's modules that hold the names of this earlier one."""
    if module == __package__ or not find_spec("lppls_tools"):
        return []
    return list(tools("released_paths").homes(module.removeprefix(f"{__package__}.")))


class _OldPaths(MetaPathFinder, Loader):
    """Imports a module that is gone as an empty one, which forwards every name."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith(f"{__package__}.") or _exists(name, path) or not _homes(name):
            return None
        return ModuleSpec(name, self, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forward(module.__name__)


def _exists(name: str, path: Any) -> bool:
    """Whether the module has a file. A folder that an update left behind does not count."""
    spec = PathFinder.find_spec(name, path)
    return spec is not None and spec.origin is not None


def install() -> None:
    sys.meta_path.insert(0, _OldPaths())


@dataclass(frozen=True, kw_only=True, eq=False)
class ReleasedProtocol:
    """What `Protocol` offers beyond the paper. Using any of it gives the tools' `Protocol`."""

    rule: str = "lagrange"
    automatic: tuple[str, ...] = ()

    def __new__(cls, **fields: Any) -> Any:
        limits = [fields.get(name, 0) for name in ("shortest", "longest", "step")]
        other_rule = fields.get("rule", "lagrange") != "lagrange"
        beyond = other_rule or fields.get("automatic") or None in limits
        is_the_core_s = ReleasedProtocol in cls.__bases__
        return object.__new__(tools().Protocol if beyond and is_the_core_s else cls)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """A stored protocol is made anew, so that any field newer than it gets its default."""
        made = type(self)(**stored)
        object.__setattr__(self, "__class__", type(made))
        vars(self).update(vars(made))

    def __eq__(self, other: object) -> bool:
        """Equal fields make equal protocols, whichever package made them."""
        return isinstance(other, ReleasedProtocol) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(frozenset(vars(self).items()))

    @property
    def needs_tools(self) -> bool:
        return self.rule != "lagrange" or bool(self.automatic)

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "automatic"}

    @classmethod
    def recommended(cls, **changes: Any) -> "ToolsProtocol":
        return tools().Protocol.recommended(**changes)

    @classmethod
    def confidence(cls, **changes: Any) -> "ToolsProtocol":
        return tools().Protocol.confidence(**changes)

    def suited(self, dates: "pd.Index") -> Any:
        return self  # the paper's limits do not depend on the dates


class ReleasedInception:
    """What `Inception` offers beyond the paper. The tools' `Inception` explains each member."""

    def __setstate__(self, fields: dict[str, Any]) -> None:
        if "regularised" in fields:
            vars(self).update(fields)
        else:
            tools("released").restore(self, fields)

    @cached_property
    def _in_tools(self) -> "ToolsInception":
        return tools().Inception.of(self)

    @property
    def answer(self) -> str:
        return self._in_tools.answer

    @property
    def pattern(self) -> str:
        return self._in_tools.pattern

    @property
    def evidence(self) -> "Evidence":
        return self._in_tools.evidence

    @property
    def interval(self) -> tuple[Any, Any]:
        return self._in_tools.interval

    @property
    def posterior(self) -> "pd.Series":
        return self._in_tools.posterior

    @property
    def modes(self) -> "pd.DataFrame":
        return self._in_tools.modes

    @property
    def tc_range(self) -> tuple[Any, Any] | None:
        return self._in_tools.tc_range

    @cached_property
    def starts(self) -> Any:
        return self._in_tools.starts

    @property
    def choice(self) -> Any:
        return tools("released").Choice(self)
