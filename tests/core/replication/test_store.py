"""Where a notebook reads and writes, inside a checkout and away from one."""

import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from lppls_core.replication import store

ROOT = Path(__file__).parents[3]
TABLE = pd.DataFrame({"a": [1]})


@pytest.fixture
def away(tmp_path, monkeypatch):
    """A reader's own folder, made the working one."""
    monkeypatch.delenv("LPPLS_RESULTS", raising=False)
    (folder := tmp_path / "mine").mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The package's tables lie outside any checkout, as after `pip install`."""
    here = shutil.copytree(store.HERE, tmp_path / "site-packages/lppls_core/replication")
    monkeypatch.setattr(store, "HERE", here)


@pytest.fixture
def checkout(away, monkeypatch):
    (away / "data").mkdir()
    shutil.copy(ROOT / "data/published.csv", away / "data")
    (away / "notebooks").mkdir()
    monkeypatch.chdir(away / "notebooks")
    return away


def test_the_package_s_copy_of_the_printed_values_is_the_repository_s():
    assert (store.HERE / "published.csv").read_text() == (ROOT / "data/published.csv").read_text()


def test_away_from_the_checkout_files_are_saved_in_the_working_folder(away, capsys):
    store.save_table("mine", TABLE)
    store.show("figure9", plt.figure(figsize=(1, 1)))
    saved = {file.relative_to(away).as_posix() for file in away.rglob("*.*")}
    assert len(saved) == 3
    assert saved <= set(capsys.readouterr().out.split())


def test_in_a_checkout_a_saved_file_is_named_from_its_root(checkout, capsys):
    store.save_table("mine", TABLE)
    assert capsys.readouterr().out.split()[-1] == "build/trials/data/mine.csv"
    assert (checkout / "build/trials/data/mine.csv").exists()


def test_a_file_saved_elsewhere_is_named_in_full(away, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("LPPLS_RESULTS", str(tmp_path / "other"))
    store.save_table("mine", TABLE)
    assert Path(capsys.readouterr().out.removeprefix("Saved ").strip()).is_file()


def test_an_installed_package_has_the_paper_s_values_and_no_studies(away, installed):
    assert len(store.read_table("published")) == 16
    assert store.read_table("curves").groupby(["series", "t2", "curve"]).ngroups == 32
    for call in (lambda: store.read_table("verdict"), lambda: store.show("figure2_series")):
        with pytest.raises(store.NotStored, match="stored studies") as caught:
            call()
        assert caught.value._render_traceback_() == [str(caught.value)]


@pytest.mark.parametrize("contents", [b"", b"t2,a\n2000-01-01,1\n2000-0", b"\xff\xfe\x00\n"])
def test_a_damaged_table_is_named_with_its_cure(checkout, contents):
    (checkout / "data/mine.csv").write_bytes(contents)
    with pytest.raises(ValueError, match=r"mine\.csv is damaged.*git restore"):
        store.read_table("mine")


def test_the_notice_names_only_the_changed_parameters(capsys):
    store.note_changes(runs=(5, 6), seed=(0, 0))
    changed = capsys.readouterr().out
    store.note_changes(runs=(6, 6), seed=(0, 0))
    assert ("runs" in changed, "seed" in changed) == (True, False)
    assert "changed" not in capsys.readouterr().out


def test_a_stored_picture_that_was_deleted_is_named_and_stops_nothing(checkout):
    assert "figures/studies/drawing.png" in store.show("drawing").data
