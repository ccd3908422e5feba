"""Where the modules of earlier releases went. Pickled results name them too.

`lppls_core.released` asks here when a program wants a module or a name that the core lacks.
"""

import sys
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from lppls_core import released

# These moved into the tools whole, with all their modules.
SAME_NAME = ("cli", "evidence", "history", "monitoring", "rules", "studies", "workers")
READER_PATHS = ("prices.reader", "reader")
READER_MODULES = """across body calendars closes columns date_cells date_columns dates encoding
    errors files frames headers jumps keys layout months names numbers price_column prices request
    rows selection stamps tables""".split()  # noqa: SIM905

# For every other path, the modules in which to look for a name, in this order.
MOVED = {
    "assessment": ["tools.assessment"],
    "checkpoint": ["tools.monitoring.checkpoint"],
    "checks": ["core.validation"],
    "dating": ["tools.released"],
    "dating.assessment": ["tools.assessment"],
    "dating.cautions": ["core.cautions"],
    "dating.inception": ["core.inception"],
    "dating.one_window": ["core.fit"],
    "dating.protocol": ["core.protocol", "tools.protocol"],
    "dating.released": ["tools.released"],
    "display.monitoring": ["tools.display.monitoring"],
    "display.plots": ["tools.display.plots", "tools.display.monitoring", "tools.display.stability"],
    "display.words": ["tools.display.words"],
    "files": ["core.atomic"],
    "imitations": ["tools.released"],
    "indicator": ["tools.monitoring.indicator"],
    "labels": ["core.prices.dates"],
    "method": ["tools.released"],
    "method.clock": ["core.clock"],
    "method.filters": ["core.filters"],
    "method.fit": ["core.fit"],
    "method.inception": ["core.inception"],
    "method.model": ["core.model"],
    "method.protocol": ["core.protocol", "tools.protocol"],
    "method.regularisation": ["core.regularisation"],
    "method.scan": ["core.scan"],
    "method.settings": ["core.protocol", "tools.released"],
    "method.stability": ["core.stability"],
    "method.starts": ["tools.rules.weighed", "tools.released"],
    "method.summary": ["core.cautions", "tools.rules.recommended"],
    "method.window_fits": ["core.window_fits"],
    "plots": ["core.display.plots"],
    "prices.indices": ["tools.current_prices", "tools.yahoo"],
    "prices.snapshots": ["tools.yahoo"],
    "prices.yahoo": ["tools.yahoo", "core.prices.downloads", "tools.current_prices"],
    "prices.series": ["tools.resampling", "tools.series"],
    "public": ["core"],
    "released_paths": ["core.released"],
    "replication.choices": ["tools.studies.choices", "tools.studies.released_replication"],
    "replication.regression": ["tools.studies.released_replication"],
    "replication.store": ["tools.studies.released_replication"],
    "replication.figures": ["tools.studies.released_replication"],
    "replication.panels": ["tools.studies.released_replication"],
    "replication.synthetic": ["tools.studies.released_replication"],
    "report": ["core.display.words"],
    # A pickled result holds its rule's choice, under the names that are now those of results.
    "rules.choice": ["tools.released"],
    "rules.lagrange": ["tools.released"],
    "rules.likelihood": ["tools.evidence.posterior", "tools.evidence.noise"],
    "rules.recommended": ["tools.released", "tools.rules.recommended"],
    "rules.simple": ["tools.released", "tools.rules.simple"],
    "series": ["core.prices.series"],
    "sources": ["core.prices.indices", "core.prices.yahoo"],
    "sources.yahoo": ["core.prices.yahoo"],
    "studies": ["tools.studies.released"],
    "studies.rivals": ["tools.studies.rivals", "tools.studies.released"],
    "studies.simulate": ["tools.studies.simulate", "tools.studies.released"],
    "studies.trust": ["tools.studies.released", "tools.studies.real_panels", "tools.studies.trust"],
    "stability": ["tools.rules.clusters"],
    "style": ["core.display.style"],
    "trust": ["tools.released"],
    "trust.assessment": ["tools.assessment", "tools.released"],
    "trust.surrogates": ["tools.released"],
    # These had more names in release 609cdab.
    "lppls_tools.protocol": ["core.protocol"],
    "lppls_tools.reader": ["core.prices.jumps"],
    "lppls_tools.reader.jumps": ["core.prices.jumps"],
    "lppls_tools.rules": ["tools.rules.simple"],
    "lppls_tools.rules.cautions": ["tools.released"],
    "lppls_tools.rules.weighed": ["tools.display.words"],
}


def find(module: str, name: str) -> Any:
    """What an earlier release offered as ``module.name``, which may be a module itself."""
    if module == "lppls_core" and name in released.__all__:
        return getattr(import_module("lppls_tools"), name)
    for home in homes(module):
        with suppress(AttributeError):
            return getattr(import_module(home), name)
    is_a_package = hasattr(sys.modules[module], "__path__")
    if is_a_package and find_spec(f"{module}.{name}"):
        return import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Forwarding(Loader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_find_in_stand_in, module.__name__)


def _find_in_stand_in(module: str, name: str) -> Any:
    if name == "__all__":  # for `from module import *`
        names = (each for home in homes(module) for each in dir(import_module(home)))
        return [each for each in names if not each.startswith("_")]
    if name.startswith("__"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return find(module, name)


def stand_in(module: str) -> ModuleSpec | None:
    """An empty module that forwards every name, if an earlier release had one at this path."""
    return ModuleSpec(module, _Forwarding(), is_package=True) if homes(module) else None


def homes(module: str) -> list[str]:
    """Today's modules that hold the names of this earlier one."""
    old = module.removeprefix("lppls_core.")
    if old in MOVED:
        return [f"lppls_{home}" for home in MOVED[old]]
    package, _, last = old.rpartition(".")
    if old in READER_PATHS:
        return ["lppls_tools.reader"]
    if package in READER_PATHS and last in READER_MODULES:
        return [*_if_present(f"lppls_tools.reader.{last}"), "lppls_tools.reader"]
    if old in SAME_NAME or package in SAME_NAME:
        return _if_present(f"lppls_tools.{old}")
    return []


def _if_present(module: str) -> list[str]:
    try:
        return [module] if find_spec(module) else []
    except ModuleNotFoundError:  # its parent is a module, and no package
        return []
