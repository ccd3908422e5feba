"""The environment files and the docs keep in step with the package."""

import datetime
import re
import runpy
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import lppls_tools as lt

ROOT = Path(__file__).parents[1]
PYPI_NAMES = {  # of the packages that conda-forge names otherwise
    "matplotlib-base": "matplotlib",
    "nbconvert-core": "nbconvert",
    "playwright-python": "playwright",
    "python-build": "build",
    "typst-py": "typst",
}


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def wanted():
    """The requirements of the package and of its extras, by name."""
    project = tomllib.loads(read("pyproject.toml"))["project"]
    extras = [group for name, group in project["optional-dependencies"].items() if name != "bench"]
    return {r.name: r for g in [project["dependencies"], *extras] for r in map(Requirement, g)}


def test_the_lock_pins_every_requirement_to_a_version_that_it_allows():
    required = wanted()
    pins = [
        r for r in map(Requirement, read("requirements.lock").splitlines()) if r.name in required
    ]
    assert {pin.name for pin in pins} == required.keys()
    for pin in pins:
        assert str(pin.specifier).removeprefix("==") in required[pin.name].specifier


def test_the_conda_file_does_so_too_and_leaves_to_pip_only_what_conda_forge_lacks():
    conda = yaml.safe_load(read("environment.yml"))
    *packages, by_pip = conda["dependencies"]
    *too_old_there, checkout = by_pip["pip"]
    assert checkout == "--editable ."
    assert len(too_old_there) <= 3
    assert set(too_old_there) <= set(read("requirements.lock").splitlines())
    pins = dict(re.split("=+", pin) for pin in [*packages, *too_old_there] if "=" in pin)
    assert pins.pop("python")
    pins = {PYPI_NAMES.get(name, name): version for name, version in pins.items()}
    required = wanted()
    assert pins.keys() == required.keys()
    assert [name for name in pins if pins[name] not in required[name].specifier] == []
    assert conda["name"] in read("Makefile")


def test_the_citation_gives_this_version_and_its_date():
    citation = yaml.safe_load(read("CITATION.cff"))
    assert citation["version"] == tomllib.loads(read("pyproject.toml"))["project"]["version"]
    assert isinstance(citation["date-released"], datetime.date)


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
