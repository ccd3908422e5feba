"""Checkpoints that a release wrote open whole. Never regenerate the files beside this one."""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import lppls_core as lc

HERE = Path(__file__).parent


def test_a_version_1_checkpoint_opens_whole(sp500, tmp_path, monkeypatch):
    path = shutil.copy(HERE / "checkpoint_v1.json", tmp_path)
    stored = json.loads(Path(path).read_text())["rows"][""]
    observe = f"{lc.monitor.__module__}._observe"
    monkeypatch.setattr(observe, lambda *_: pytest.fail("a row was recomputed"))
    table = lc.monitor(sp500, "2007-05-24", "2007-06-01", checkpoint=path, jobs=1)
    assert list(table["lam"]) == [row["lam"] for row in stored.values()]
    assert table.notna().all(axis=None)


def test_a_checkpoint_of_the_earlier_published_bounds_says_how_to_resume(
    sp500, tmp_path, monkeypatch
):
    path = shutil.copy(HERE / "checkpoint_v1_published.json", tmp_path)
    stored = json.loads(Path(path).read_text())["rows"][""]
    monkeypatch.setattr(f"{lc.monitor.__module__}._observe", lambda *_: pytest.fail("recomputed"))
    call = partial(lc.monitor, sp500, "2007-05-24", "2007-06-01", checkpoint=path, jobs=1)
    with pytest.raises(ValueError, match=r"--m 0.01 2 --omega 2 25 --tc 0 1") as refusal:
        call(protocol=lc.Protocol.published(900))
    assert "m=(0.01, 2.0), omega=(2.0, 25.0), tc=(0.0, 1.0)" in str(refusal.value)
    table = call(protocol=lc.Protocol.published(900, m=(0.01, 2), omega=(2, 25), tc=(0, 1)))
    assert list(table["lam"]) == [row["lam"] for row in stored.values()]


def test_a_checkpoint_opens_when_the_protocol_has_a_field_that_it_lacks(sp500, tmp_path):
    stored = json.loads((HERE / "checkpoint_v1.json").read_text())
    del stored["settings"]["protocol"]["rule"]
    stored["rows"][""]["2007-06-01"]["lam"] = 7.0
    (tmp_path / "run.json").write_text(json.dumps(stored))
    table = lc.monitor(sp500, "2007-05-24", "2007-06-01", checkpoint=tmp_path / "run.json", jobs=1)
    assert table["lam"].iloc[-1] == 7
