"""A report on paper, in a real browser: nothing is cut off, and nothing stays folded."""

import numpy as np
import pandas as pd
import pytest

from lppls_tools import cli
from lppls_tools.cli import report

A4_WITHIN_MARGINS = round((210 - 2 * 12) / 25.4 * 96)  # in CSS pixels


@pytest.mark.slow
@pytest.mark.parametrize(("command", "columns"), [("screen --jobs 1", 13), ("bubbles", 12)])
def test_every_column_and_every_folded_part_is_printed(
    page, sp500, tmp_path, monkeypatch, command, columns
):
    monkeypatch.setattr(report, "OPEN_ROWS", 1)
    closes = sp500["1985":"1991"]
    prices = pd.DataFrame({"Close": closes, "Volume": np.arange(len(closes))})
    if "screen" in command:
        prices = pd.DataFrame({"A_very_long_name_without_any_space_" * 2: closes, "B": 1 / closes})
    prices.to_csv(file := tmp_path / "prices.csv")
    html = tmp_path / "report.html"
    assert cli.main([*command.split(), str(file), "--report", str(html), "--quiet"]) == 0

    page.set_viewport_size({"width": A4_WITHIN_MARGINS, "height": 1000})
    page.goto(html.as_uri())
    folded = page.locator(".folded").all()
    assert [part.is_visible() for part in folded] == [False] * len(folded)
    page.locator("summary").first.click()
    assert folded[0].is_visible()
    page.locator("summary").first.click()

    page.emulate_media(media="print")
    assert all(part.is_visible() for part in folded)
    assert page.locator("thead").first.locator("th").count() == columns
    edges = page.locator("th, td").evaluate_all(
        "cells => cells.map(cell => cell.getBoundingClientRect().right)"
    )
    assert max(edges) <= A4_WITHIN_MARGINS + 0.5
