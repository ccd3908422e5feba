"""Keep the programs of earlier releases working. None of this is part of the paper.

`lppls_core` once held the tools as well. This is its only module that names `lppls_tools`, and it
imports that package only when a program asks for something that now lives there.
"""

import sys
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from lppls_tools import Inception as ToolsInception
    from lppls_tools import Protocol as ToolsProtocol
    from lppls_tools.assessment import Assessment, assess
    from lppls_tools.current_prices import load_ticker
    from lppls_tools.evidence.bubble_test import Evidence
    from lppls_tools.history.episodes import History, find_bubbles
    from lppls_tools.monitoring import monitor, screen
    from lppls_tools.reader import read_many, read_prices
    from lppls_tools.resampling import resample

# What `lppls_core` still offers, though it lives in the tools.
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
    if _has_a_file(f"{module}.{name}", vars(sys.modules[module]).get("__path__", [])):
        return import_module(f"{module}.{name}")
    if not name.startswith("__") and find_spec("lppls_tools"):
        return tools("released_paths").find(module, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _has_a_file(module: str, folders: Any) -> bool:
    """A bare folder, as an update may leave behind, does not count."""
    spec = PathFinder.find_spec(module, folders)
    return bool(spec and spec.origin)


class OldPaths(MetaPathFinder):
    """Lets a module of an earlier release be imported, though its file is gone."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_gone = name.startswith(f"{__package__}.") and not _has_a_file(name, path)
        if is_gone and find_spec("lppls_tools"):
            return tools("released_paths").stand_in(name)
        return None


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

    def to_dict(self) -> dict[str, Any]:
        return self._in_tools.to_dict()

    def plot_stability(self) -> "Figure":
        return self._in_tools.plot_stability()

    def draw_stability(self, ax: "Axes") -> "Axes":
        return self._in_tools.draw_stability(ax)
