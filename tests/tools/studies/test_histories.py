"""The saved studies of `find_bubbles`: not stale, on target, and quoted as they are."""

import numpy as np
import pytest

from lppls_core.replication import store
from lppls_tools.studies import histories, montecarlo

METHODS = {
    "listed": "`find_bubbles`, every row",
    "significant": "`find_bubbles`, p ≤ 0.05",
    "stamps": "Phillips–Shi–Yu",
    "strict stamps": "Phillips–Shi–Yu, strict",
}


def saved(name):
    return store.read_table(f"montecarlo/history_{name}")


def share(flags):
    return f"{100 * flags.mean():.0f} ± {100 * flags.sem():.0f}%"


def table_lines():
    planted, free = saved("planted"), saved("free")
    for method, name in METHODS.items():
        errors = planted[[f"{method} {k}" for k in (1, 2, 3)]].melt()["value"]
        cells = [name, share(errors.notna()), f"{planted[f'{method} false'].mean():.2f}"]
        cells += [f"{errors.abs().median():.0f}", f"{errors.median():+.0f}".replace("-", "−")]
        yield f"| {' | '.join(cells)} | {share(free[f'{method} false'] > 0)} |"


def test_the_page_quotes_the_saved_tables():
    page = (store.root() / "docs" / "bubbles.md").read_text(encoding="utf-8")
    century = saved("century")
    quoted = [*table_lines(), f"{(century['p_value'] <= 0.05).sum()} of {len(century)} centuries"]
    quoted += [f"{century['episodes'].mean():.0f} rows each"]
    assert [text for text in quoted if text not in page] == []


def test_at_most_5_percent_of_long_series_with_no_bubble_show_one():
    assert (saved("free")["significant false"] > 0).mean() <= 0.05
    assert (saved("century")["p_value"] <= 0.05).mean() <= 0.05


@pytest.fixture
def rough_critical_values(monkeypatch):
    """Those of 400 walks take ten seconds."""
    values = histories.critical_values(960, walks=20)
    monkeypatch.setattr(histories, "critical_values", lambda rows: values)


def test_the_saved_contest_comes_from_this_code_and_the_stamps_are_late(rough_critical_values):
    now = histories.contest(montecarlo.FIRST_SEED, planted=True)
    ours = {name: np.nan if v is None else v for name, v in now.items() if "stamps" not in name}
    assert saved("planted").iloc[0][list(ours)].to_dict() == pytest.approx(ours, nan_ok=True)
    assert np.median([now[f"stamps {k}"] for k in (1, 2, 3)]) > 0
