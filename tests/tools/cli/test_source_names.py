"""The names that the command gives to its sources and their series."""

import json

import pandas as pd

from lppls_tools.cli.sources import short_names


def test_namesakes_get_just_the_folders_that_tell_them_apart():
    sources = ["/x/a/daily/p.csv", "/x/b/daily/p.csv", "/x/y/q.csv", "sp500"]
    assert list(short_names(sources).values()) == ["a/p.csv", "b/p.csv", "q.csv", "sp500"]
    assert len(set(short_names(["p.csv", "./p.csv"]).values())) == 2


def test_a_name_that_screen_prints_can_be_passed_back(run, bubble):
    pd.DataFrame({"North": 1 / bubble, "South": bubble}).to_csv("wide.csv", index_label="Date")
    status, out, _ = run("screen wide.csv --jobs 1 --json --column 'wide.csv: South'")
    assert (status, [row["series"] for row in json.loads(out)]) == (0, ["South"])
