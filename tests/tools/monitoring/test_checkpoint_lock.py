"""A checkpoint on a file system that has no locks, such as some NFS mounts."""

import errno
import os

import pytest

from lppls_tools.monitoring.checkpoint import reserved

fcntl = pytest.importorskip("fcntl")


def fail_to_lock(monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP])
def test_the_run_goes_on_with_a_warning(tmp_path, monkeypatch, code):
    fail_to_lock(monkeypatch, code)
    with pytest.warns(UserWarning, match="no locks"), reserved(tmp_path / "run.json"):
        pass


def test_another_fault_is_not_taken_for_that(tmp_path, monkeypatch):
    fail_to_lock(monkeypatch, errno.EIO)
    with pytest.raises(OSError, match=os.strerror(errno.EIO)), reserved(tmp_path / "run.json"):
        pass
