"""The environment files and the docs keep in step with the package."""

import re
import runpy
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import lppls_tools as lt

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_lock_and_the_conda_file_pin_the_same_packages():
    project = tomllib.loads(read("pyproject.toml"))["project"]
    extras = [group for name, group in project["optional-dependencies"].items() if name != "bench"]
    wanted = {
        r.name: r for group in [project["dependencies"], *extras] for r in map(Requirement, group)
    }
    pins = [
        line for line in read("requirements.lock").splitlines() if Requirement(line).name in wanted
    ]
    assert {Requirement(pin).name for pin in pins} == wanted.keys()
    for pin in map(Requirement, pins):
        assert str(pin.specifier).removeprefix("==") in wanted[pin.name].specifier

    conda = yaml.safe_load(read("environment.yml"))
    assert conda["dependencies"][-1]["pip"] == [
        "--constraint requirements.lock",
        *pins,
        "--editable .",
    ]
    assert conda["name"] in read("Makefile")


def test_the_make_targets_install_only_what_is_pinned_and_what_they_need():
    pyproject = tomllib.loads(read("pyproject.toml"))
    project, groups = pyproject["project"], pyproject["dependency-groups"]
    expand = runpy.run_path(ROOT / "scripts" / "install.py")["requirements"]
    names = {group: {Requirement(r).name for r in expand([group])} for group in groups}
    extras = {
        k: {Requirement(r).name for r in v} for k, v in project["optional-dependencies"].items()
    }
    locked = set().union(*(extras[name] for name in extras if name != "bench"))
    assert names["all"] == locked - {"setuptools"}  # which comes with the package itself
    assert all("==" in r for r in expand(list(groups)) if Requirement(r).name not in locked)
    assert groups["bench"] == project["optional-dependencies"]["bench"]
    assert not names["figures"] & {"jupyterlab", "distributed", "mypy", "ruptures"}
    assert [group for group in groups if "pyexuber" in names[group]] == ["montecarlo"]
    assert "pyexuber" not in str(project) + read("requirements.lock")
    assert "://" not in read("requirements.lock")
    used = re.findall(
        r"(?:\$\(INSTALL\)|install\.py\"?) (\w+)", read("Makefile") + read(".ci/check-install")
    )
    assert set(used) == groups.keys()


def test_every_exported_name_is_in_the_api_page():
    assert [name for name in lt.__all__ if f"`{name}" not in read("docs/api.md")] == []
