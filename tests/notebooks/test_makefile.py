"""What make passes on to the notebooks' runner. Nothing is run: `make -n` prints the commands."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


def printed(*arguments):
    alone = {"PATH": os.environ["PATH"]}  # without the flags of a make that runs these tests
    command = ["make", "-n", *arguments]
    return subprocess.check_output(command, cwd=Path(__file__).parents[2], env=alone, text=True)


@pytest.mark.parametrize("target", ["figures", "studies"])
@pytest.mark.parametrize(
    ("arguments", "forced"),
    [
        ([], False),
        (["-B"], True),
        (["--always-make", "STRICT=1"], True),
        (["-kB", "-j2"], True),
        (["LPPLS_DATA=/Users/Bo/prices"], False),
        (["-I", "/Bin"], False),
        # Given no flag, make 3.81 starts MAKEFLAGS with the variables. This imitates it.
        (["MAKEFLAGS=LPPLS_DATA=/Users/Bo/prices"], False),
    ],
)
def test_only_the_flag_b_forces_a_run(target, arguments, forced):
    said = printed(target, *arguments)
    assert "run_notebooks.py" in said
    assert ("--force" in said) == forced


def test_make_alone_lists_the_targets():
    assert "Options of figures and studies" in printed()
