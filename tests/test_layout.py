"""Imports go one way, and no module reads another's private fields."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FORWARDING = "lppls_core.released"
DOOR = "lppls_core.beyond"
# Each part of the tools may import the core, and the parts in the rows above its own.
LAYERS = [
    {"yahoo"},
    {"reader", "evidence", "workers", "current_prices", "released_paths"},
    {"display"},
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


def test_the_paper_s_modules_do_not_know_of_earlier_releases():
    assert [name for name in CORE if FORWARDING in imports(name)] == ["lppls_core.__init__"]


def test_the_numerics_import_neither_files_nor_words():
    numerics = [name for name in FILES if ".evidence." in name or ".engine." in name]
    for name in [*numerics, "lppls_tools.rules.weighed", "lppls_core.scan"]:
        assert not [each for each in imports(name) if re.search("reader|display", each)], name


def test_two_modules_of_the_core_name_the_tools():
    naming = [name for name in CORE if "lppls_tools" in FILES[name].read_text(encoding="utf-8")]
    assert sorted(naming) == [DOOR, FORWARDING]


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
