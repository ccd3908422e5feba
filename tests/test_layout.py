"""Imports go one way, and no module reads another's private fields."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FORWARDING = "lppls_core.released"
# Each part of the tools may import the core, and the parts in the rows above its own.
LAYERS = [
    {"reader", "evidence", "display", "workers", "current_prices", "released_paths"},
    {"series", "rules"},
    {"protocol", "resampling", "released"},
    {"inception", "assessment"},
    {"monitoring", "history"},
    {"cli", "studies"},
    {"__init__", "__main__"},
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for package in ("lppls_core", "lppls_tools")
    for path in (ROOT / package).rglob("*.py")
}
CORE = [name for name in FILES if name.startswith("lppls_core")]
NODES = {name: list(ast.walk(ast.parse(path.read_bytes()))) for name, path in FILES.items()}


def imports(module):
    """The project's modules that this one imports, inside functions and for types too."""
    for node in NODES[module]:
        if isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names if base.startswith("lppls_") else []:
                named = f"{base}.{alias.name}"
                options = (named, f"{named}.__init__", base, f"{base}.__init__")
                yield next(option for option in options if option in FILES)


def test_there_is_no_import_circle():
    graph = {name: set(imports(name)) for name in FILES if name != FORWARDING}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("lppls_core.scan") < order.index("lppls_core.inception")


def test_one_module_of_the_core_names_the_tools():
    naming = [name for name in CORE if "lppls_tools" in FILES[name].read_text(encoding="utf-8")]
    assert naming == [FORWARDING]


def test_the_core_is_the_paper_alone():
    for name in set(CORE) - {FORWARDING}:
        text = FILES[name].read_text(encoding="utf-8")
        assert not re.search(r"posterior|likelihood|p[-_]value|bootstrap", text), name


@pytest.mark.parametrize("module", sorted(set(FILES) - set(CORE)))
def test_a_part_of_the_tools_imports_only_what_lies_below_it(module):
    def layer(name):
        return next(k for k, parts in enumerate(LAYERS) if name.split(".")[1] in parts)

    own_part = module.split(".")[:2]
    others = [name for name in imports(module) if name.split(".")[:2] != own_part]
    above = [name for name in others if name not in CORE and layer(name) >= layer(module)]
    assert above == []


def test_private_fields_are_read_only_by_their_owner():
    reads = [
        f"{name}: {ast.unparse(node)}"
        for name, nodes in NODES.items()
        for node in nodes
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and ast.unparse(node.value) not in ("self", "cls", "super()")
    ]
    assert reads == []
