import itertools
import re
import threading

import joblib
import pytest

from lppls_tools import workers


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="there is one core")
def test_threads_share_the_cores_by_default():
    meet = threading.Barrier(2, timeout=20).wait
    assert {place for _, place in workers.run([meet, meet], None, None, threads=True)} == {0, 1}


def test_a_log_gets_whole_lines_of_progress_at_growing_intervals(monkeypatch, capsys):
    seconds = itertools.count()  # a made-up clock, on which each task takes a second
    monkeypatch.setattr(workers, "monotonic", lambda: next(seconds))
    assert len(list(workers.run([int] * 250, 1, "work"))) == 250
    opening, *lines = capsys.readouterr().err.splitlines()
    assert opening == "work: working"
    assert [int(line.split()[1]) for line in lines] == [5, 10, 20, 40, 80, 140, 200, 250]
    assert re.findall(r"\d[\d:%]*", lines[2]) == ["20", "250", "8%", "00:20", "03:50"]
    list(workers.run([int] * 250, 1, None))
    assert capsys.readouterr().err == ""
