"""What make passes on to the notebooks' runner, and how it creates .venv."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


def printed(*arguments):
    alone = {"PATH": os.environ["PATH"]}  # without the flags of a make that runs these tests
    command = ["make", "-n", *arguments]
    return subprocess.check_output(command, cwd=ROOT, env=alone, text=True)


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


@pytest.fixture
def bare(tmp_path):
    """Runs `make environment` in a folder with no .venv, and with no uv."""
    (tmp_path / "scripts").mkdir()
    for name in ("Makefile", "scripts/make_venv.py"):
        shutil.copy(ROOT / name, tmp_path / name)

    def make(python, **variables):
        alone = {"PATH": os.environ["PATH"], "INSTALLER": "pip"} | variables
        command = ["make", "environment", f"PYTHON={python}"]
        return subprocess.run(command, cwd=tmp_path, env=alone, capture_output=True, text=True)

    return make


@pytest.mark.slow
@pytest.mark.parametrize("form", ["{}", '"{}"', '"{}" -B'])
def test_python_may_be_a_path_with_a_space_or_a_command(bare, tmp_path, form):
    (python := tmp_path / "Bo's python").symlink_to(Path(sys.executable).resolve())
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/python").symlink_to("one that was uninstalled")
    assert bare(form.format(python)).returncode == 0
    assert (tmp_path / ".venv/bin/python").exists()


@pytest.mark.slow
def test_a_python_without_ensurepip_is_told_what_to_install_and_leaves_nothing(bare, tmp_path):
    (tmp_path / "debian").mkdir()
    (tmp_path / "debian/ensurepip.py").write_text("raise ImportError")
    done = bare(sys.executable, PYTHONPATH=str(tmp_path / "debian"))
    assert (done.returncode != 0, "python3-venv" in done.stderr) == (True, True)
    assert not (tmp_path / ".venv").exists()
    assert bare(sys.executable).returncode == 0


@pytest.mark.parametrize("name", ["STRICT", "ACCEPT"])
@pytest.mark.parametrize("value", ["1", "0", ""])
def test_a_switch_reaches_the_runner_only_if_it_is_on(name, value):
    assert (f"--{name.lower()}" in printed("figures", f"{name}={value}")) == (value == "1")
