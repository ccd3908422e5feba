"""What was written for, or stored with, a release keeps working.

The files beside this one come from those releases. Never regenerate them.
"""

import importlib
import json
import pkgutil
import shutil
from pathlib import Path

import describe_interface as today
import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.released import METHODS
from lppls_core.studies import rivals, simulate

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RELEASES = {
    name: json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("ff9b61f", "78c4db8", "23dd6dd", "609cdab")
}
# docs/upgrading.md names these corrections. The paper's rule keeps every one of its values.
CORRECTED = ("p_value", "statistic", "interval", "modes")
RECOMMENDED_START = (
    *("tau", "tau_earliest", "tau_latest", "posterior", "tc_range", "agreement"),
    *("tc", "lead", "m", "omega", "A", "B", "C1", "C2", "rss", "n", "on_bound"),  # and its fit
)
SENTENCES = ("answer", "cautions", "prices")
OPTIONAL = ("tc_range",)


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


def each(part):
    """The entries of one part of every release, as test cases."""
    return [
        pytest.param(name, old, id=f"{release} {name}")
        for release, pinned in RELEASES.items()
        for name, old in pinned[part].items()
    ]


def test_every_module_path_imports(released):
    assert len([importlib.import_module(name) for name in released["modules"]]) > 60


@pytest.mark.parametrize(("name", "old"), each("calls"))
def test_the_api_and_the_notebooks_helpers_take_the_same_arguments(name, old):
    old, new = old or [], today.arguments(pkgutil.resolve_name(name)) or []
    if name.startswith("lppls_core:Inception.") and name.endswith(METHODS):
        new = today.arguments(pkgutil.resolve_name(name.replace("core", "tools")))  # forwarded
    positional = [argument for argument in old if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(positional)] == positional
    assert [argument for argument in old if argument not in new] == []
    assert [a for a in new if a not in old and "empty" in a[2] and "VAR" not in a[1]] == []


def test_results_keep_their_members(released, bubble):
    result = lc.find_inception(bubble, None, lc.Protocol(step=100))
    for name in released["members"]:
        path, _, member = name.rpartition(".")
        if (
            path == "Inception" or member == "choice"
        ):  # what goes beyond the paper is forwarded, and not listed
            assert hasattr(result, member), name
        else:
            cls = pkgutil.resolve_name(path if ":" in path else f"lppls_core:{path}")
            assert member in today.members(cls), name


def test_every_flag_keeps_its_choices_and_its_default(released):
    flags = today.flags()
    for flag, old in released["flags"].items():
        assert set(old["choices"]) <= set(flags[flag]["choices"]), flag
        assert flags[flag]["default"] == old["default"], flag


def assert_holds(new, old, key="json", corrected=()):
    """``new`` has every key of ``old``, with the same value unless that is a sentence.

    Of the ``corrected`` keys, it has the values' types.
    """
    if isinstance(old, dict):
        for name, value in old.items():
            assert_holds(new[name], value, name, corrected)
    elif key in (*SENTENCES, *corrected):
        assert type(new) is type(old) or (key in OPTIONAL and None in (new, old)), key
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair, key, corrected)
    else:
        assert new == (pytest.approx(old, rel=1e-4) if isinstance(old, float) else old), key


@pytest.mark.parametrize(
    ("release", "command"), [(name, line) for name in RELEASES for line in RELEASES[name]["json"]]
)
@pytest.mark.slow
def test_the_json_keeps_its_keys_and_its_answers(release, command, monkeypatch):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    corrected = () if release == "609cdab" else ("pattern",)
    if release in ("ff9b61f", "78c4db8"):
        corrected += CORRECTED + (RECOMMENDED_START if "recommended" in command else ())
    old = RELEASES[release]["json"][command]
    assert_holds(today.printed_json(command), old, corrected=corrected)


def test_notebooks_keep_their_names_and_parameters_and_make_its_targets(released):
    for name, parameters in released["parameters"].items():
        assert set(parameters) <= set(today.notebook_parameters(ROOT / "notebooks" / name)), name
    makefile = (ROOT / "Makefile").read_text(encoding="utf-8")
    assert [target for target in released["targets"] if f"\n{target}:" not in makefile] == []


def test_a_ticker_cache_opens_whole(tmp_path, monkeypatch):
    """Its three closes are made up."""
    shutil.copy(HERE / "yahoo-%5EABC.csv", tmp_path)
    monkeypatch.setenv("LPPLS_CACHE", str(tmp_path))
    prices = lc.load_ticker("^abc")
    assert list(prices) == [100.0, 101.33333333333333, 102.66666412353516]
    assert list(prices.index) == list(pd.date_range("2020-01-06", periods=3))


def test_the_public_names_are_still_where_they_were_defined():
    homes = {"method.fit": "fit_window", "method.inception": "find_inception"}
    homes |= {"method.protocol": "Protocol", "trust.assessment": "assess"}
    for module, name in homes.items():
        assert pkgutil.resolve_name(f"lppls_core.{module}:{name}") is getattr(lc, name)


def test_the_simulations_and_the_date_stamp_give_what_they_gave():
    """The values are those of release 78c4db8."""
    prices, kind = simulate.bubble_free(2)
    assert (kind, prices[-1]) == ("GARCH with leverage", pytest.approx(2406.463649437436))
    assert rivals.psy_start(np.log(simulate.planted(5).prices[::8])) == 154
