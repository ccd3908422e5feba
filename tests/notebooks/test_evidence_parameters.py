"""Notebooks 02 and 06 say true things under other parameters, without prices, and elsewhere."""

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core.replication import panels, store

pytestmark = pytest.mark.slow


@pytest.fixture
def run(run_cells, monkeypatch, sp500):
    """`run_cells`, without IBovespa and SSEC, and with the saved figures left open."""
    monkeypatch.setattr(panels, "available", lambda: {"sp500": sp500})
    monkeypatch.setattr(plt, "close", lambda *_: None)
    yield run_cells
    monkeypatch.undo()
    plt.close("all")


def test_02_follows_every_parameter_and_keeps_the_choices_left_out(run, tmp_path):
    variables, printed, drawn = run(
        "02",
        "seed, seeds, stated_seeds, stated_dates = 3, 2, 3, ['1912-12-01']",
        "longest_days, protocol = {'1912-12-01': 500}, {'count': 12}",
    )
    (result,) = variables["results"].values()
    assert result.protocol == lc.Protocol.published(500, count=12)
    assert "seed, longest_days, protocol, seeds, stated_seeds, stated_dates" in printed
    assert "published" not in drawn
    for name, seeds in (("synthetic_errors", 2), ("synthetic_errors_stated", 3)):
        saved = pd.read_csv(tmp_path / "data" / f"{name}.csv")
        assert (set(saved["seed"]), set(saved["t2"])) == (set(range(3, 3 + seeds)), {"1912-12-01"})


def test_02_runs_where_there_is_no_checkout_and_writes_only_there(run, tmp_path, monkeypatch):
    monkeypatch.delenv("LPPLS_RESULTS")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(store, "_checkouts", lambda *_: [])
    _, printed, _ = run("02", "seeds = stated_seeds = 0")
    assert printed.count("only in a checkout") == 2
    assert (tmp_path / "build/trials/figures/figure3_synthetic.png").exists()


def test_06_marks_the_stored_results_that_stand_in_for_missing_prices(run, tmp_path):
    variables, printed, drawn = run("06")
    by_origin = variables["labelled"].groupby("computed")["series"].agg(set)
    assert dict(by_origin) == {"this run": {"synthetic", "sp500"}, "stored": {"ibovespa", "ssec"}}
    assert sum(line.startswith("gap") and "stored" in line for line in drawn.splitlines()) == 8
    assert "printed λ (stored)" in drawn
    claims = variables["claims"]
    assert list(claims["true"]) == list(store.read_table("claims")["true"])
    for test in claims.query("made_by != 'this notebook'")["test"]:
        assert any(test in line and "stored" in line for line in printed.splitlines()), test
    assert [file.stem for file in tmp_path.rglob("*.png")] == ["error_by_age"]


def test_06_leaves_stored_panels_out_of_a_changed_protocol(run):
    variables, printed, _ = run("06", "protocol = {'scale': 'log', 'count': 20}")
    assert "you changed protocol" in printed
    assert printed.count("left out") == 2
    ours = variables["ours"]
    assert (set(ours["series"]), set(ours["protocol"])) == ({"synthetic", "sp500"}, {"changed"})
    assert not ours["matches_lam"].any()
    assert (variables["walked"]["lam"] / variables["walked"]["v"]).between(0.005, 0.05).all()


def test_06_follows_its_other_parameters(run):
    variables, printed, _ = run(
        "06",
        "walks, holds, fails, old_from = 1, 0.7, 0.1, 1000",
        "longest_days = {'sp500': {'2014-06-02': 300}}",
    )
    assert "walks, longest_days, holds, fails, old_from" in printed
    assert len(variables["walked"]) == 4
    assert variables["old"]["days_old"].min() == 1001
    assert list(variables["ours"].groupby("series", sort=False).size()) == [4, 1]
    verdicts = variables["summary"].set_index("claim")["verdict"]
    assert verdicts["χ²λ beats χ²np on bubbles in general"] == "holds"
    assert verdicts["The S&P 500's bubbles start in the months named"] == "not tested"
