"""Writing goes through links, pipes and open descriptors, and leaves them as they were."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lppls_core import atomic

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and /dev/stdout")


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


def test_a_named_pipe_gets_the_text_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    with ThreadPoolExecutor() as pool:
        read = pool.submit(pipe.read_text, "utf-8")
        atomic.write_text(pipe, "τ\n" * 50_000)  # more than a pipe holds at once
    assert (read.result(), pipe.is_fifo()) == ("τ\n" * 50_000, True)


def test_standard_output_keeps_its_order_in_a_pipe_and_in_a_file(tmp_path):
    code = f"import runpy; write = runpy.run_path({atomic.__file__!r})['write_text']; "
    command = [sys.executable, "-c", code + "print(1); write('/dev/stdout', '2\\n'); print(3)"]
    assert subprocess.check_output(command, text=True) == "1\n2\n3\n"
    (log := tmp_path / "log").write_text("0\n")
    with log.open("a") as appended:
        subprocess.run(command, stdout=appended, check=True)
    assert log.read_text() == "0\n1\n2\n3\n"


def test_an_open_descriptor_is_written_where_it_stands(tmp_path):
    with (tmp_path / "log").open("wb", buffering=0) as log:
        log.write(b"1")
        atomic.write_text(f"/dev/fd/{log.fileno()}", "2")
        log.write(b"3")
    assert (tmp_path / "log").read_text() == "123"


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
