"""The files that a run saved, and their checksums."""

import hashlib
from pathlib import Path


def saved_files(folder: Path) -> list[Path]:
    """The tables and figures in a run's folder, by their paths within it."""
    files = [*folder.glob("data/**/*.csv"), *folder.glob("figures/**/*.*")]
    return sorted(file.relative_to(folder) for file in files)


def checksum(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
