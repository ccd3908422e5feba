"""A rule lives in one place."""

import re
import textwrap
from pathlib import Path

import lppls_tools as lt
from lppls_tools import cli, rules
from lppls_tools.rules import simple

ROOT = Path(__file__).parents[3]


def test_the_worked_example_adds_a_rule_that_works_everywhere(bubble, monkeypatch, capsys):
    page = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    rule, entry, test = map(textwrap.dedent, re.findall(r"```python\n(.*?) *```", page, re.S))
    names = vars(simple) | {"lt": lt}
    exec(rule + test, names)
    monkeypatch.setattr(simple, "HighestPrice", names["HighestPrice"], raising=False)
    monkeypatch.setitem(rules.RULES, *eval(f"{{{entry}}}").popitem())

    names["test_the_highest_price_starts_a_negative_bubble"](bubble)
    result = lt.find_inception(1 / bubble, None, lt.Protocol(step=30, rule="highest_price"))
    assert "τ, highest price" in [line.get_label() for line in result.plot().axes[0].lines]
    assert cli.main(["inception", "sp500", "--step", "100", "--rule", "highest_price"]) == 0
    assert "Chosen by      the highest price" in capsys.readouterr().out
