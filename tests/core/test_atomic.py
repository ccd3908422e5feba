"""A file is replaced whole, and keeps its mode and its links."""

import errno
import os
from pathlib import Path

import pytest

from lppls_core import atomic

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and modes")


@pytest.mark.parametrize("exists", [True, False])
def test_a_link_stays_and_its_target_is_replaced(tmp_path, exists):
    target, link = tmp_path / "elsewhere" / "real.csv", tmp_path / "link.csv"
    link.symlink_to("elsewhere/real.csv")
    if exists:
        atomic.write_text(target, "old")
    atomic.write_text(link, "new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")
    with pytest.raises(UnicodeError):
        atomic.write_text(link, "half \ud800")
    assert (target.read_text(), list(target.parent.iterdir())) == ("new", [target])


def test_a_pipe_or_a_device_is_never_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    with pytest.raises(ValueError, match="not a plain file"):
        atomic.write_text(pipe, "new")
    assert pipe.is_fifo()


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_file_keeps_its_mode_and_is_never_more_open_meanwhile(tmp_path, mode):
    (path := tmp_path / "own.csv").touch()
    path.chmod(mode)
    with atomic.replacing(path) as scratch:
        scratch.write_text("new")
        assert scratch.stat().st_mode & 0o077 == 0
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", mode)


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    atomic.write_text(tmp_path / "new", "")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_the_content_is_on_disk_before_it_takes_the_name(tmp_path, monkeypatch):
    (path := tmp_path / "own.csv").write_text("old")
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, path.read_text()))
    )
    atomic.write_text(path, "longer")
    assert seen == [(6, "old")]


@pytest.mark.parametrize(
    ("code", "kind", "remedy"),
    [
        (errno.ENOSPC, OSError, "free some space"),
        (errno.EACCES, PermissionError, "close any viewer"),
    ],
    ids=["a full disk", "a file that is open on Windows"],
)
def test_a_failure_names_the_file_and_the_remedy(tmp_path, monkeypatch, code, kind, remedy):
    def refuse(scratch, _):
        raise OSError(code, os.strerror(code), str(scratch))

    (path := tmp_path / "figure.pdf").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(kind, match=f"{remedy}.*figure.pdf") as caught:
        atomic.write_text(path, "new")
    assert caught.value.errno == code
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
