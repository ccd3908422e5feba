"""Read a notebook's code, and find what would make a cell give something else when run again.

Two things do: a name that gets its value in two cells, and a cell that changes what another made.
The first is found exactly. The second is found where the code shows it, and the shuffled run in
test_any_order.py looks for the rest.
"""

import ast
from collections import defaultdict

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
CHANGING_METHODS = {
    *("append", "extend", "insert", "remove", "pop", "popitem", "clear", "sort", "reverse"),
    *("update", "setdefault", "add", "discard", "fill", "resize"),
}
# What these return is used up, or drawn on, by whoever uses it.
STATEFUL = {
    *("default_rng", "Generator", "RandomState", "Random", "subplots", "figure", "gca", "gcf"),
    *("iter", "zip", "map", "filter", "enumerate", "reversed", "product", "open"),
}


def in_scope(node):
    """The nodes below this one, without the insides of functions and classes."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, (*FUNCTIONS, ast.ClassDef)):
            yield from in_scope(child)


def bound(scope):
    """The names that a cell, or a function, gives a value or deletes."""
    nodes = list(in_scope(scope))
    loops = [node for node in nodes if isinstance(node, ast.comprehension)]
    private = {name for loop in loops for name in ast.walk(loop.target)}
    names = set()
    for node in nodes:
        match node:
            case ast.Name(ctx=ast.Store() | ast.Del()) if node not in private:
                names.add(node.id)
            case ast.alias():
                names.add(node.asname or node.name.partition(".")[0])
            case ast.arg():
                names.add(node.arg)
            case ast.MatchMapping(rest=str()):
                names.add(node.rest)
            case ast.AST(name=str()):  # def, class, except ... as, and a pattern's capture
                names.add(node.name)
    return names


def declared_global(tree):
    return {name for node in ast.walk(tree) if isinstance(node, ast.Global) for name in node.names}


def owner(node):
    """The name at the root of an expression such as `table.loc[0].values`, if it has one."""
    while isinstance(node, (ast.Attribute, ast.Subscript)):
        node = node.value
    return getattr(node, "id", None)


def changed(scope):
    """The names whose objects a cell, or a function, changes in place."""
    names = set()
    for node in in_scope(scope):
        match node:
            case ast.Attribute() | ast.Subscript() if not isinstance(node.ctx, ast.Load):
                names.add(owner(node))
            case ast.Call(func=ast.Attribute(attr="shuffle"), args=[shuffled, *_]):
                names.add(owner(shuffled))
            case ast.Call(func=ast.Attribute(attr=method)) if method in CHANGING_METHODS:
                names.add(owner(node.func))
            case ast.Call():
                given = {keyword.arg: keyword.value for keyword in node.keywords}
                if "inplace" in given:
                    names.add(owner(node.func))
                if "out" in given:
                    names.add(owner(given["out"]))
    return names


def stateful(cell):
    """The names that a cell gives to random generators, iterators, figures and axes."""
    names = set()
    for node in in_scope(cell):
        if isinstance(node, ast.Assign):
            maker = node.value.func if isinstance(node.value, ast.Call) else None
            called = getattr(maker, "id", None)
            if isinstance(maker, ast.Attribute) and maker.attr not in ("map", "filter"):  # pandas'
                called = maker.attr
            if called in STATEFUL or isinstance(node.value, ast.GeneratorExp):
                names |= bound(node)
    return names


def used(scope):
    """The names that a cell, or a function, takes from outside itself."""
    names = set()
    for node in in_scope(scope):
        if isinstance(node, ast.Name):
            names.add(node.id)
        elif isinstance(node, FUNCTIONS):
            names |= used(node)
    loops = [node for node in in_scope(scope) if isinstance(node, ast.comprehension)]
    return names.difference(bound(scope), *(bound(ast.Expr(loop.target)) for loop in loops))


def faults(sources):
    """A sentence for each fault in the code cells, which are numbered from 1 as after Run All."""
    cells = dict(enumerate(map(ast.parse, sources), 1))
    makers = defaultdict(list)
    for number, cell in cells.items():
        for name in sorted(bound(cell) | declared_global(cell)):
            makers[name].append(number)
    found = [f"`{name}` gets a value in cells {at}" for name, at in makers.items() if len(at) > 1]

    imports = (ast.Import, ast.ImportFrom)
    nodes = [node for cell in cells.values() for node in ast.walk(cell)]
    modules = set().union(*(bound(node) for node in nodes if isinstance(node, imports)))
    made = set(makers) - modules  # np.sort(x) and np.append(x, 1) change nothing
    with_state = set().union(*map(stateful, cells.values()))
    for number, cell in cells.items():
        for name in sorted(changed(cell) & made & used(cell)):
            found.append(f"cell {number} changes `{name}`, which cell {makers[name][0]} made")
        for name in sorted(with_state & used(cell)):
            found.append(f"cell {number} draws on `{name}`, which cell {makers[name][0]} made")
        for function in (node for node in in_scope(cell) if isinstance(node, FUNCTIONS)):
            shared = changed(function) & made & used(function) | declared_global(function)
            for name in sorted(shared):
                found.append(f"a function of cell {number} changes `{name}` whenever it is called")
    return found
