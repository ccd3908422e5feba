"""Install the package and the named dependency groups of pyproject.toml into this Python.

Every version comes from requirements.lock. uv does the work if it is present, unless INSTALLER=pip
is set, and pip otherwise. Nothing is done, and no network is needed, for a group that is installed.
"""

import hashlib
import importlib.util
import json
import subprocess
import sys
import time
import tomllib
from pathlib import Path

from make_venv import NO_PIP, succeeds, uses_uv

ROOT = Path(__file__).resolve().parents[1]
RECORD = Path(sys.prefix, "lppls-installed.json")


def requirements(groups: list[str]) -> list[str]:
    """What the groups ask for. They are expanded here because pip before 25.1 cannot read them."""
    table = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["dependency-groups"]
    found = []
    for group in groups:
        if group not in table:
            sys.exit(f"pyproject.toml has no group {group!r}; it has {', '.join(table)}")
        for item in table[group]:
            found += [item] if isinstance(item, str) else requirements([item["include-group"]])
    return found


def installer() -> tuple[str, list[str]]:
    """The name of the tool to use, and its command."""
    if not importlib.util.find_spec("pip"):  # wanted beside uv too, for `%pip` in a notebook
        succeeds(sys.executable, "-m", "ensurepip", "--default-pip")
    # Compiling every module in advance takes most of an install's time. It pays only where Python
    # is told not to keep what it compiles, since every import would then be slow.
    compiled = sys.dont_write_bytecode
    if uses_uv():
        return "uv", [
            "uv",
            "pip",
            "install",
            "-q",
            "--python",
            sys.executable,
            *["--compile-bytecode"] * compiled,
        ]
    if not succeeds(sys.executable, "-m", "pip", "--version"):
        sys.exit(NO_PIP)
    return "pip", [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--compile" if compiled else "--no-compile",
    ]


def main(groups: list[str]) -> None:
    # Contents are compared, not times, so that neither `make -B` nor a checkout starts a download.
    inputs = [(ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml")]
    state = hashlib.sha256(b"".join([*inputs, bytes(ROOT)])).hexdigest()
    try:
        installed = json.loads(RECORD.read_bytes())[state]
    except (OSError, ValueError, KeyError):
        installed = []
    missing = [group for group in groups if group not in installed]
    if not missing:
        return
    started = time.perf_counter()
    wanted = requirements(missing)
    name, command = installer()
    print(f"Installing what is needed for {', '.join(missing)}, with {name}", flush=True)
    RECORD.write_text(json.dumps({state: installed}))  # another lock's record is void from here on
    steps = [wanted]
    if not installed:  # the package is built with the locked setuptools
        steps = [["setuptools"], ["--no-build-isolation", "-e", ".", *wanted]]
    for step in steps:
        if subprocess.run([*command, "-c", "requirements.lock", *step], cwd=ROOT).returncode:
            hint = " To try pip and its settings, add INSTALLER=pip." if name == "uv" else ""
            sys.exit(f"{name} could not install them: see its message above.{hint}")
    RECORD.write_text(json.dumps({state: installed + missing}))
    print(f"Installed in {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. The next run finishes the install.")
    except OSError as error:
        sys.exit(f"The install could not go on: {error}")
