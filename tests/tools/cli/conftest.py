import shlex

import pytest

from lppls_tools import cli


@pytest.fixture
def run(capsys, monkeypatch, tmp_path, bubble):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LPPLS_CACHE", str(tmp_path))
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    bubble.rename("Close").rename_axis("Date").to_csv("own.csv")

    def call(line):
        try:
            status = cli.main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
