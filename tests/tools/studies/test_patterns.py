"""The saved study of the patterns: not stale, on target, and quoted as it is by the guide."""

import pytest

import lppls_tools as lt
from lppls_core.replication import store
from lppls_tools.rules.patterns import PATTERNS
from lppls_tools.studies import patterns

KINDS = ("accelerating", "steady", "slowing", "rebound")


@pytest.fixture(scope="module")
def saved():
    return store.read_table("montecarlo/patterns")


@pytest.fixture(scope="module")
def guide():
    return " ".join((store.root() / "docs" / "guide.md").read_text(encoding="utf-8").split())


def share(flags):
    if not flags.any():
        return f"0 of {len(flags)}"
    digits = int(flags.sem() < 0.005)
    return f"{100 * flags.mean():.{digits}f} ± {100 * flags.sem():.{digits}f}%"


def table_lines(saved):
    for kind in KINDS:
        rises = saved[saved["kind"] == kind]
        said = rises["says_accelerating"]
        cells = [share(said[rises["setting"] == setting]) for setting in patterns.SETTINGS]
        cells = [kind.capitalize(), share(rises["p_value"] <= 0.05), share(said), *cells]
        yield f"| {' | '.join(cells)} |"


def test_the_word_goes_to_most_accelerating_rises_and_to_few_others(saved):
    said = saved.groupby("kind")["says_accelerating"].mean()
    assert said["accelerating"] >= 0.6
    assert said["steady"] <= 0.2
    assert max(said["slowing"], said["rebound"]) <= 0.1


@pytest.mark.slow
def test_the_saved_table_comes_from_this_code(saved):
    for row in saved.iloc[: len(patterns.CELLS) : 2].to_dict("records"):
        assert patterns.measure(row["seed"]) == row | {
            "p_value": pytest.approx(row["p_value"], 0.01)
        }


def test_the_guide_quotes_the_saved_tables(saved, guide):
    accelerating = saved[saved["kind"] == "accelerating"]
    held_out = accelerating[accelerating["shape"].isin(patterns.HELD_OUT)]
    quoted = [*table_lines(saved), share(held_out["says_accelerating"])]
    quoted += [share(saved.loc[saved["kind"] == "rebound", "pattern"] == "recovery")]
    quoted += [share(accelerating["pattern"] == "recovery")]
    real = store.read_table("markets/quoted").set_index("measure")
    weak, strong = real.loc["weak flag gone"], real.loc["strong flag gone"]
    quoted += [f"{100 * weak['share']:.0f} ± {100 * weak['error']:.0f}% of the weak"]
    assert strong["count"] == 0
    quoted += [f"still flagged all {strong['cases']:.0f} stronger"]
    assert [text for text in quoted if text not in guide] == []


def test_the_guide_shows_the_real_answer_and_every_pattern(guide, sp500):
    assert " ".join(lt.diagnose(sp500, "1987-07-15").summary().split()) in guide
    assert [word for word in PATTERNS if f"| {word} |" not in guide] == []
