"""The README's figures come from the committed tables, and its example from the code."""

from pathlib import Path

import pytest

import lppls_tools as lt
from lppls_core.replication.store import read_table

TEXT = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
README = " ".join(TEXT.replace("\n> ", " ").split())


@pytest.mark.parametrize(
    ("claim", "test"),
    [
        ("own examples", "only χ²np picks under 90 days"),
        ("on old bubbles", "Realistic"),
        ("on young bubbles", "Realistic"),
        ("locks into", "small noise"),
        ("are reasonable", "90% credible interval"),
        ("no outside information", "τ stays within 90 days"),
        ("poor model", "a straight line"),
        ("as described", "the stated protocol"),
    ],
)
def test_a_claim_s_count_stands_beside_its_verdict(claim, test):
    verdicts = read_table("claims/verdicts").set_index("claim")["verdict"]
    ((_, verdict),) = verdicts.filter(like=claim).items()
    tests = read_table("claims").set_index("claim").filter(like=claim, axis=0)
    (row,) = tests[tests["test"].str.contains(test, regex=False)].itertuples()
    count = f" {row.true:,} of {row.cases:,}"
    rows = [line for line in TEXT.splitlines() if f"| {verdict.capitalize()} |" in line]
    assert any(count in line for line in rows)


def test_the_verdicts_are_counted_rightly():
    count = read_table("claims/verdicts")["verdict"].value_counts()
    assert (
        f"{count.sum()} claims of the paper: {count['holds']} hold, "
        f"{count['in part']} hold in part and {count['fails']} fail."
    ) in README


def test_the_limit_of_the_tools_is_the_measured_one():
    crashes = read_table("markets/summary/crashes").query("group == 'daily' and outcome == 'crash'")
    for dates, words in (("flagged", "of the flagged"), ("equal run-up", "of unflagged")):
        row = crashes.set_index("dates").loc[dates]
        assert f"{100 * row['value']:.0f} ± {row['error']:.0%} {words}" in README
    booms = read_table("markets/summary/booms").query("group == 'daily'").set_index("method")
    assert "flagged {found} of {booms} great booms".format(**booms.loc["The test"]) in README
    assert f"often, caught {booms.loc['Size of the run-up', 'found']} " in README


def test_the_quoted_answer_is_the_one_given(sp500):
    assert lt.diagnose(sp500, "1987-07-15").answer in README
