"""After Run All, any cell can be run again, in any order, and gives what it gave before.

For one notebook: `pytest tests/notebooks/test_any_order.py -k 03`.
"""

import random
import re
from pathlib import Path

import catalogue
import nbformat
import pytest
from cell_names import faults
from nbclient import NotebookClient

from lppls_core.replication import panels

NOTEBOOKS = catalogue.read(Path(__file__).parents[2])
PAPERS = catalogue.select(NOTEBOOKS, ["figures"])
# Python's addresses, and the names that pandas draws for a styled table.
ARBITRARY = re.compile(r"0x[0-9a-f]{6,}|T_[0-9a-f]{5}")


def code_of(number):
    """The notebook's code cells, at the size that the tests use."""
    entry = NOTEBOOKS[number]
    return [
        cell.source + f"\n{entry.small}" * ("parameters" in cell.metadata.get("tags", []))
        for cell in nbformat.read(entry.path, 4).cells
        if cell.cell_type == "code"
    ]


def shown(cell):
    """What a cell printed, and what it displayed, pictures included. Progress bars are left out."""
    printed = "".join(output.text for output in cell.outputs if output.get("name") == "stdout")
    displayed = [output.data for output in cell.outputs if "data" in output]
    return ARBITRARY.sub("", repr([printed, displayed]))


def cells_that_change(sources, folder):
    """Run the cells, then run them again shuffled. The numbers of those that then differ."""
    order = random.Random(0).sample(range(len(sources)), len(sources))
    quiet = "import lppls_core as lc; lc.find_inception(lc.load_index('sp500')[:60]); del lc"
    run = [quiet, *sources, *(sources[k] for k in order)]  # the first says that it compiles
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in run])
    NotebookClient(notebook, shutdown_kernel="immediate").execute(cwd=folder)
    outputs = [shown(cell) for cell in notebook.cells[1:]]
    first, again = outputs[: len(sources)], outputs[len(sources) :]
    return sorted(k + 1 for k, output in zip(order, again, strict=True) if output != first[k])


@pytest.mark.parametrize("number", NOTEBOOKS)
def test_each_name_belongs_to_one_cell(number):
    found = faults(code_of(number))
    assert not found, "\n".join(found)


@pytest.mark.slow
@pytest.mark.parametrize("number", PAPERS)
def test_shuffled_cells_give_the_same_outputs(number, tmp_path, monkeypatch):
    if missing := set(NOTEBOOKS[number].needs).difference(panels.available()):
        pytest.skip(f"no {' or '.join(missing)} prices: run `make data` or set LPPLS_DATA")
    monkeypatch.setenv("LPPLS_RESULTS", str(tmp_path))
    assert cells_that_change(code_of(number), NOTEBOOKS[number].path.parent) == []


@pytest.mark.slow
def test_the_shuffled_run_notices_other_text_and_another_picture(tmp_path):
    sources = [
        "import matplotlib.pyplot as plt\nt2 = 1987",
        "print('the same')",
        "import itertools, sys\nsys.__dict__.setdefault('runs', itertools.count());",
        "print(next(sys.runs))",
        "plt.plot([0, next(sys.runs)]);",
    ]
    assert cells_that_change(sources, tmp_path) == [4, 5]


@pytest.mark.parametrize(
    "second",
    [
        "x = 2",
        "x += [2]",
        "x: int = 2",
        "a, (b, *x) = 1, (2, 3)",
        "for x in range(3): pass",
        "import x.y",
        "from math import pi as x",
        "with open('f') as x: pass",
        "print([x := k for k in range(3)])",
        "def x(): pass",
        "class x: pass",
        "try: pass\nexcept OSError as x: pass",
        "match 1:\n    case x: pass",
        "del x",
        "def f():\n    global x\n    x = 2",
        "x[0] = 2",
        "x.loc[0, 'a'] += 2",
        "x.name = 'a'",
        "del x[0]",
        "x[0].append(2)",
        "x.dropna(inplace=True)",
        "np.exp(y, out=x)",
        "rng.shuffle(x)",
        "def f():\n    x.append(2)",
    ],
)
def test_a_second_value_or_a_change_is_found(second):
    assert "`x`" in faults(["x = [1]", second])[0]


@pytest.mark.parametrize(
    "cells",
    [
        ("x = np.random.default_rng(0)", "y = x.normal()"),
        ("x = np.random.default_rng(0)", "def f():\n    return x.normal()"),
        ("figure, x = plt.subplots()", "x.plot([1])"),
        ("x = (k for k in range(3))", "list(x)"),
        ("x = zip(a, b)", "list(x)"),
        ("x = {}\ndef f(k):\n    x[k] = 1", "f(1)"),
    ],
)
def test_state_that_cells_share_is_found(cells):
    (fault,) = faults(cells)
    assert "`x`" in fault


@pytest.mark.parametrize(
    "second",
    [
        "y = [x for x in range(3)]",
        "y = [x.pop() for x in [[1], [2]]]",
        "def f(x):\n    x[0] = 2",
        "def f():\n    x = []\n    x.append(2)",
        "y = lambda x: x",
        "y = x.copy()\ny[0] = 2",
        "y = np.append(x, 2)",
        "def f(rng):\n    return rng.normal()",
    ],
)
def test_names_of_a_cell_s_own_are_no_fault(second):
    first = "import numpy as np\nrng = np.random.default_rng(0)\nx = [rng.normal()]"
    assert faults([first, second]) == []
