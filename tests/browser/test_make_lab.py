"""`make lab` in a real browser, on a copy of the project."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SETTINGS = {
    "ServerApp": {"ip": "127.0.0.1", "port": 0, "allow_root": True},
    "LabApp": {  # nothing may reach for the network
        "open_browser": False,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    },
}


@pytest.fixture
def landing(tmp_path):
    """The page that `make lab` hands to the browser."""
    pytest.importorskip("jupyterlab")
    if not shutil.which("make"):
        pytest.skip("make is not installed")
    project, home = tmp_path / "project", tmp_path / "jupyter"
    for folder in ("notebooks", "docs", "scripts"):
        shutil.copytree(ROOT / folder, project / folder)
    shutil.copy(ROOT / "Makefile", project)
    home.mkdir()
    (home / "jupyter_server_config.json").write_text(json.dumps(SETTINGS))
    folders = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = ["make", "-o", "environment", "lab", "INSTALL=true", f'PY="{sys.executable}"']
    environment = os.environ | folders | {"MAKEFLAGS": ""}
    with subprocess.Popen(command, cwd=project, env=environment, start_new_session=True) as make:
        try:
            deadline = time.monotonic() + 120
            while not any(file.stat().st_size for file in home.glob("jpserver-*-open.html")):
                assert make.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.2)
            yield next(home.glob("jpserver-*-open.html")).as_uri()
        finally:
            if make.poll() is None:  # the server can outlive a SIGTERM. Its kernels end with it.
                os.killpg(make.pid, signal.SIGKILL)


@pytest.mark.slow
def test_the_reader_lands_on_the_guide_and_its_links_lead_on(page, landing):
    page.goto(landing)
    page.get_by_role("heading", name="The notebooks").wait_for()
    assert page.locator(".jp-FileEditor").count() == 0

    page.locator('a[href*="guide.md"][href$="#the-cautions"]').click()
    heading = page.get_by_role("heading", name="The cautions").element_handle()
    page.wait_for_function("h => Math.abs(h.getBoundingClientRect().top) < 300", arg=heading)

    page.get_by_role("tab", name="README.md").click()
    page.get_by_role("link", name="07", exact=True).first.click()
    page.get_by_role("heading", name="Is there a bubble in your own prices").wait_for()
    assert page.locator(".jp-Dialog").count() == 0
