"""The README's figures come from the committed tables, and its example from the code."""

import re
from pathlib import Path

import pytest

import lppls_tools as lt
from lppls_core.replication.store import read_table

ROOT = Path(__file__).parents[1]


def page(name):
    return " ".join((ROOT / name).read_text(encoding="utf-8").replace("\n> ", " ").split())


def test_every_estimate_repeats_one_on_a_page_that_is_checked_against_the_tables():
    estimates = re.findall(r"\d+ ± \d+%?", page("README.md"))
    checked = re.findall(r"\d+ ± \d+%?", page("docs/trust.md") + page("docs/evidence.md"))
    assert len(estimates) > 10
    assert set(estimates) <= set(checked)


@pytest.mark.parametrize(
    "test",
    [
        "only χ²np picks under 90 days",
        "small noise: the last t2",
        "large noise: the last t2",
        "the printed τ lies in the recommended interval",
        "τ stays within 90 days",
        "Exact model, white noise",
        "smaller for 1,600",
        "the chosen fit passes",
    ],
)
def test_the_counts_are_those_of_the_claims_table(test):
    claims = read_table("claims")
    (row,) = claims[claims["test"].str.contains(test, regex=False)].itertuples()
    assert f" {row.true} of {row.cases} " in page("README.md")


def test_the_quoted_answer_is_the_one_given(sp500):
    assert lt.find_inception(sp500, "1987-07-15", lt.Protocol.recommended()).answer in page(
        "README.md"
    )
