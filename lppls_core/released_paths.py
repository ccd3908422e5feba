"""Keep the module paths of earlier releases importing, which pickled results need too.

An old path gives a module with the names of the modules listed for it here. Paths that
have not moved are not listed.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "assessment": ["dating.assessment"],
    "checkpoint": ["monitoring.checkpoint"],
    "checks": ["validation"],
    "clock": ["method.clock"],
    "files": ["atomic"],
    "filters": ["method.filters"],
    "fit": ["method.fit", "dating.one_window"],
    "imitations": [],
    "inception": ["dating.inception"],
    "indicator": ["monitoring.indicator"],
    "labels": ["prices.dates"],
    "method.inception": ["dating.inception"],
    "method.protocol": ["method.settings", "dating.protocol"],
    "method.starts": ["rules.weighed"],
    "method.summary": ["dating.cautions", "rules.recommended"],
    "model": ["method.model"],
    "plots": ["display.plots"],
    "protocol": ["method.settings", "dating.protocol"],
    "reader": ["prices.reader"],
    "reader.body": ["prices.reader.rows"],
    "reader.columns": ["prices.reader.columns"],
    "reader.dates": ["prices.reader.dates"],
    "reader.encoding": ["prices.reader.encoding"],
    "reader.errors": ["prices.reader.errors"],
    "reader.frames": ["prices.reader.frames"],
    "reader.jumps": ["prices.reader.jumps"],
    "reader.layout": ["prices.reader.layout"],
    "reader.months": ["prices.reader.date_cells"],
    "reader.names": ["prices.reader.headers"],
    "reader.numbers": ["prices.reader.numbers"],
    "reader.prices": ["prices.reader.files"],
    "reader.selection": ["prices.reader.columns"],
    "reader.stamps": ["prices.reader.date_cells"],
    "reader.tables": ["prices.reader.tables"],
    "regularisation": ["method.regularisation"],
    "report": ["display.words"],
    "rules.likelihood": ["evidence.posterior"],
    "scan": ["method.scan"],
    "series": ["prices.series"],
    "sources": ["prices.indices", "prices.yahoo"],
    "sources.yahoo": ["prices.yahoo"],
    "stability": ["method.stability"],
    "style": ["display.style"],
    "trust": [],
    "trust.assessment": ["dating.assessment", "dating.released"],
    "trust.surrogates": [],
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        moved = package == __package__ and old in MOVED
        return ModuleSpec(name, self, is_package=True) if moved else None

    def exec_module(self, module: ModuleType) -> None:
        for new in MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"{__package__}.{new}"))
            vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})


def install() -> None:
    # First in line, or a folder that an update left behind would be imported as an empty package.
    sys.meta_path.insert(0, _OldPaths())
