"""What the tests and the packages' doctests share."""

import os
from pathlib import Path

import matplotlib

os.environ["LPPLS_OFFLINE"] = "1"
matplotlib.use("agg")
if folder := os.environ.get("LPPLS_DATA"):  # notebooks and commands are run from other folders
    os.environ["LPPLS_DATA"] = str(Path(folder).expanduser().resolve())
