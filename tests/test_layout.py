"""Imports go one way, and no module reads another's private fields."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "lppls_core"
BELOW_RULES = {"prices", "engine", "evidence", "display", "method"}
ONE_SERIES = {*BELOW_RULES, "rules", "dating"}
MAY_IMPORT = {
    "prices": set(),
    "engine": set(),
    "evidence": {"engine"},
    "display": {"prices"},
    "method": {"prices", "engine"},
    "rules": BELOW_RULES,
    "dating": {*BELOW_RULES, "rules"},
    "monitoring": ONE_SERIES,
    "history": ONE_SERIES,
    "cli": {*ONE_SERIES, "monitoring", "history"},
    "replication": {*ONE_SERIES, "monitoring"},
    "studies": {*ONE_SERIES, "monitoring", "history", "replication"},
}
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}
NODES = {name: list(ast.walk(ast.parse(path.read_bytes()))) for name, path in FILES.items()}


def imports(module):
    """The package's modules that this one imports, inside functions and for types too."""
    for node in NODES[module]:
        if isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names if base.startswith("lppls_core") else []:
                named = f"{base}.{alias.name}"
                options = (named, f"{named}.__init__", base, f"{base}.__init__")
                yield next(option for option in options if option in FILES)


def test_there_is_no_import_circle():
    order = list(TopologicalSorter({name: set(imports(name)) for name in FILES}).static_order())
    assert order.index("lppls_core.method.scan") < order.index("lppls_core.dating.inception")


@pytest.mark.parametrize("folder", sorted(p.parent.name for p in PACKAGE.glob("*/__init__.py")))
def test_a_folder_imports_only_what_lies_below_it(folder):
    own = [name for name in FILES if name.split(".")[1] == folder]
    used = {target.split(".")[1] for name in own for target in imports(name)}
    assert used & MAY_IMPORT.keys() <= MAY_IMPORT[folder] | {folder}
    assert "import" in ast.get_docstring(NODES[f"lppls_core.{folder}.__init__"][0])


def test_the_method_is_the_paper_alone():
    for path in (PACKAGE / "method").glob("*.py"):
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"posterior|likelihood|recommended|p[-_]value|\brule", text), path.name


def test_few_modules_lie_at_the_top():
    assert len(list(PACKAGE.glob("*.py"))) <= 8


def test_private_fields_are_read_only_by_their_owner():
    reads = [
        f"{name}: {ast.unparse(node)}"
        for name, nodes in NODES.items()
        for node in nodes
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and ast.unparse(node.value) not in ("self", "cls")
    ]
    assert reads == []
