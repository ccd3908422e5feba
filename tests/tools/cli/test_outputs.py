"""Outputs go through pipes and descriptors, and never over an input."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from lppls_core.prices import indices
from lppls_tools.cli import outputs, streams

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and /dev/stdout")


@pytest.mark.parametrize(
    "line",
    [
        "bubbles ssec --table data/ssec.csv",
        "bubbles sp500 --table data/../data/sp500.csv",  # which would hide the bundled file
        "screen own.csv ssec --table soft.csv",
        "diagnose own.csv --table hard.csv",
        "monitor ssec --checkpoint soft.csv",
        "diagnose --ticker abc --table yahoo-ABC.csv",
        "diagnose ibovespa --table yahoo-%5EBVSP.csv",
        f"diagnose sp500 --table '{Path(indices.__file__).with_name('sp500.csv')}'",
    ],
    ids=range(8),
)
def test_no_input_is_overwritten_by_whatever_path(run, monkeypatch, line):
    monkeypatch.setattr(outputs, "save", lambda *_: pytest.fail("the guard let it through"))
    Path("data").mkdir()
    Path("data/ssec.csv").write_bytes(Path("own.csv").read_bytes())
    Path("soft.csv").symlink_to("data/ssec.csv")
    Path("hard.csv").hardlink_to("own.csv")
    monkeypatch.setenv("LPPLS_DATA", "data")
    status, _, error = run(line)
    assert (status, "would overwrite" in error) == (1, True)


def test_a_named_pipe_gets_the_table_and_stays_a_pipe(run):
    os.mkfifo(pipe := Path("pipe.csv"))
    with ThreadPoolExecutor() as pool:
        read = pool.submit(pipe.read_text, "utf-8")
        assert run("inception own.csv --step 1 --table pipe.csv")[0] == 0
    assert (len(read.result().splitlines()), pipe.is_fifo()) == (771, True)


def test_standard_output_keeps_its_order_in_a_pipe_and_in_a_file(tmp_path):
    code = (
        f"import runpy; destination = runpy.run_path({streams.__file__!r})['destination']\n"
        "print(1)\nwith destination('/dev/stdout') as path: path.write_text('2\\n')\nprint(3)"
    )
    command = [sys.executable, "-c", code]
    assert subprocess.check_output(command, text=True) == "1\n2\n3\n"
    (log := tmp_path / "log").write_text("0\n")
    with log.open("a") as appended:
        subprocess.run(command, stdout=appended, check=True)
    assert log.read_text() == "0\n1\n2\n3\n"


def test_an_open_descriptor_is_written_where_it_stands(tmp_path):
    with (tmp_path / "log").open("wb", buffering=0) as log:
        log.write(b"1")
        with streams.destination(f"/dev/fd/{log.fileno()}") as path:
            path.write_text("2")
        log.write(b"3")
    assert (tmp_path / "log").read_text() == "123"


@pytest.mark.slow
@pytest.mark.parametrize("line", ["", "--table /dev/stdout"])
def test_a_reader_that_leaves_early_gets_silence(line):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "lppls_tools", "diagnose", "sp500", *line.split()]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
