"""Two runs at once, Ctrl-C, damaged files and a full disk."""

import errno
import os
import shutil
import signal
import time
from pathlib import Path
from types import SimpleNamespace

import catalogue
import pytest
from runner import interruption, lock, runs
from tiny_project import ROOT
from tiny_project import accepted as accepted
from tiny_project import project as project
from tiny_project import run as run

pytestmark = pytest.mark.slow
on_linux = pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs /proc and signals")
# The first cell notes its kernel's process, and then waits for as long as build/hold exists.
HOLD = """
import os, pathlib, time
pathlib.Path(f"build/kernel-{os.getpid()}").touch()
while os.path.exists("build/hold"):
    time.sleep(0.02)
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b") ")[2][:1] != b"Z"
    except OSError:
        return False


@pytest.fixture
def kernels(project):
    """Makes the notebooks wait, and returns the process ids of the kernels that have begun."""
    for number in ("01", "02"):
        project.add_code(number, HOLD)
    (project / "build/hold").touch()
    yield lambda: [int(file.name[7:]) for file in project.root.glob("build/kernel-*")]
    (project / "build/hold").unlink(missing_ok=True)


@on_linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_leaves_no_kernel_and_the_next_carries_on(
    project, run, kernels, tmp_path, name
):
    before = project.contents()
    (scratch := tmp_path / "scratch").mkdir()
    process = project.start("figures", TMPDIR=str(scratch))
    wait_until(kernels)
    os.killpg(process.pid, getattr(signal, name))
    said = process.communicate(timeout=60)[0]
    wait_until(lambda: not any(map(is_running, kernels())))
    assert "Traceback" not in said
    if name == "SIGINT":
        assert (process.returncode, "Interrupted" in said) == (130, True)
        assert list(scratch.iterdir()) == []
    assert project.contents() == before
    (project / "build/hold").unlink()
    status, said = run("figures", "--strict")
    assert (status, said.count("ran in")) == (0, 2)


def test_ctrl_c_waits_for_a_step_that_must_not_be_left_half_done():
    done = []
    with pytest.raises(KeyboardInterrupt), interruption.postponed():
        signal.raise_signal(signal.SIGINT)
        done.append(True)
    assert done


def test_a_second_run_waits_for_the_first_even_where_text_is_cp1252(project, kernels):
    first = project.start("02", "--strict")
    wait_until(kernels)
    second = project.start("02", "--strict", PYTHONIOENCODING="cp1252", LC_ALL="C", PYTHONUTF8="1")
    assert "Waiting for another run" in second.stdout.readline()
    (project / "build/hold").unlink()
    said = [process.communicate(timeout=60)[0] for process in (first, second)]
    assert (first.returncode, second.returncode, len(kernels())) == (0, 0, 1)
    assert "up to date" in said[1]


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_stands_in_where_the_system_has_no_locks(tmp_path, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with lock.reserved(tmp_path):
        assert (tmp_path / ".running").exists()
    assert not (tmp_path / ".running").exists()


def test_the_search_is_compiled_before_any_notebook_starts(project, run, monkeypatch):
    from runner import session

    steps = []
    monkeypatch.setattr(session, "compile_search", lambda: steps.append("compile"))
    monkeypatch.setattr(runs.Run, "execute", lambda *_: steps.append("run") or ["was left out"])
    run("figures", "--force")
    assert steps == ["compile", "run", "run"]


@pytest.mark.parametrize(
    "contents", [b"", b"t2,tau,lam\n2000-01-01,1998-11-05,2", b"t2,tau,lam\n1,2\n", b"\xff\xfe\n"]
)
def test_a_damaged_table_gets_one_sentence(project, run, contents):
    (project / "data/two.csv").write_bytes(contents)
    with pytest.raises(ValueError, match=r"^data/two.csv is damaged .*git restore data/two.csv`.$"):
        run("figures")


def test_a_damaged_table_that_is_only_read_is_named_if_the_results_differ(project, run):
    (project / "data/read.csv").write_bytes(b"lam\n3")
    assert "read.csv" not in run("02")[1]
    project.add_code("02", "lam = pd.read_csv('data/read.csv')['lam'][0]")
    assert "git restore data/read.csv" in run("02")[1]


@pytest.mark.parametrize("file", ["notebooks/01_tiny.ipynb", "notebooks/notebooks.toml"])
def test_a_damaged_notebook_or_catalogue_is_named(project, run, file):
    (project / file).write_bytes((project / file).read_bytes()[:40])
    with pytest.raises(ValueError, match=f"^{file}"):
        run("figures")


@pytest.mark.parametrize("kept", [slice(0), slice(4000), slice(4000, None)], ids=str)
@pytest.mark.parametrize("tail", ["", "1993-1"])
def test_prices_that_were_cut_short_get_one_sentence(run, tmp_path, monkeypatch, kept, tail):
    header, *rows = (ROOT / "lppls_core/prices/sp500.csv").read_text("utf-8").splitlines(True)
    (file := tmp_path / "sp500.csv").write_text("".join([header, *rows[kept], tail]), "utf-8")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    with pytest.raises(ValueError, match="whole copy") as caught:
        run("figures")
    assert str(file) in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_full_disk_is_named_with_its_file_and_the_next_run_carries_on(project, run):
    full = f"def full(_): raise OSError({errno.ENOSPC}, 'No space left on device')"
    project.add_code("02", f"import os\n{full}\nif os.path.exists('full'): os.fsync = full")
    (project / "full").touch()
    status, said = run("02")
    assert (status, "Traceback" in said) == (1, False)
    assert any("two.csv" in line and "free some space" in line for line in said.splitlines())
    (project / "full").unlink()
    assert run("02", "--strict")[0] == 0


def test_a_disk_that_is_full_from_the_start_is_refused_at_once(project, run, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=4096))
    with pytest.raises(OSError, match=r"build.+run") as caught:
        run("02", "--force")
    assert caught.value.errno == errno.ENOSPC
    assert (project / "build/run/02/data/two.csv").exists()


def test_a_target_stands_for_its_notebooks_and_an_unknown_one_is_refused(project):
    notebooks = catalogue.read(project.root)
    assert catalogue.select(notebooks, ["02", "figures"]) == ["02", "01"]
    with pytest.raises(ValueError, match="no notebook and no target 99"):
        catalogue.select(notebooks, ["99"])


def test_a_log_gets_a_notebook_s_warnings_but_no_progress_bar(capsys):
    for text in ("\rmonitor:   0%|  | 0/3", "\r        ", "\r", "UserWarning: a ceiling\n"):
        runs.Messages().write(text)
    assert capsys.readouterr().err == "UserWarning: a ceiling\n"
