import re
from html import unescape
from pathlib import Path

import pytest

ODD = "<img src=x onerror=alert(1)> $title &amp;.csv"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["inception --protocol recommended", "inception", "bubbles", "screen --jobs 1"]
)
def test_a_report_stands_alone_and_opens_with_the_answer(run, tmp_path, command):
    Path("own.csv").rename(ODD)
    status, out, _ = run(f"{command} '{tmp_path / ODD}' --report {tmp_path / 'a' / 'page.html'}")
    page = (tmp_path / "a" / "page.html").read_text(encoding="utf-8")
    parts = ['class="answer"', "<img alt", "<table", "Cautions", "<pre>lppls-core"]
    assert status == 0
    assert [page.index(part) for part in parts] == sorted(page.index(part) for part in parts)
    answer = unescape(re.search(r'class="answer">(.*?)</p>', page)[1])
    assert "evidence of a bubble" in answer
    assert command == "inception" or " ".join(out.split()).startswith(answer)
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"]
    assert (page.count("<img"), "<script" in page, str(tmp_path) in page) == (1, False, False)
    assert f"lppls-core {command} '{ODD}' --report page.html" in unescape(page)
