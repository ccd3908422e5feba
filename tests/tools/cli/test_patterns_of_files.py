"""A pattern that no shell expanded, as on Windows, names its files all the same."""

import json
import shutil
from pathlib import Path

import pytest


@pytest.mark.slow
def test_a_pattern_is_expanded_unless_a_file_has_that_name(run):
    for name in ("ow.csv", "o[w].csv"):
        shutil.copy("own.csv", name)
    for pattern, names in (("ow*.csv", {"ow.csv", "own.csv"}), ("o[w].csv", {"o[w].csv"})):
        _, printed, _ = run(f"screen {pattern} --jobs 1 --json")
        assert {row["series"] for row in json.loads(printed)} == names


def test_an_output_cannot_replace_a_file_that_a_pattern_names(run):
    before = Path("own.csv").read_bytes()
    assert run("screen *.csv --table own.csv")[0] == 1
    assert Path("own.csv").read_bytes() == before
