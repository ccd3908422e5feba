"""Create an empty .venv for install.py to fill, or say what this Python lacks and create nothing.

This file is run by whichever Python the user has, so it must be readable by old ones too.
"""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

OLDEST = (3, 11)
VERSION = "{}.{}".format(*sys.version_info)
NO_PIP = (
    "This Python cannot put pip into a virtual environment. On Debian or Ubuntu, run "
    f"`sudo apt install python{VERSION}-venv` (for the system's own Python, python3-venv will do), "
    "and try again."
)


def succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def uses_uv() -> bool:
    # uv is run and not just looked for, since pyenv's shim is on the path even where it is absent.
    return os.environ.get("INSTALLER") != "pip" and succeeds("uv", "--version")


def main() -> None:
    if sys.version_info < OLDEST:
        sys.exit(f"Python 3.11 or newer is needed, not {VERSION}: try make PYTHON=python3.12")
    has_pip = succeeds(sys.executable, "-m", "ensurepip", "--version")
    if not importlib.util.find_spec("venv") or not (has_pip or uses_uv()):
        sys.exit(NO_PIP)
    folder = Path(__file__).resolve().parents[1] / ".venv"
    # --clear removes what is left of an environment whose Python has gone.
    sys.exit(subprocess.call([sys.executable, "-m", "venv", "--clear", "--without-pip", folder]))


if __name__ == "__main__":
    main()
