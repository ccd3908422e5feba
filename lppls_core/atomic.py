"""Write files atomically: a reader finds the old content or the new, never a part."""

import os
import shutil
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def _stream(path: Path) -> int | Path | None:
    """What to open if the path cannot be replaced: a pipe, a device, or an open descriptor."""
    # /dev/stdout and /dev/fd/3 may lead to a plain file, which the shell is also writing.
    for descriptor in (1, 2, int(path.name)) if path.name.isdecimal() else (1, 2):
        with suppress(OSError, OverflowError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return path if path.exists() and not path.is_file() else None


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it to ``path`` if all goes well.

    A file keeps its mode. A link stays, and its target is replaced. A stream gets the content.
    """
    stream, target = _stream(Path(path)), Path(os.path.realpath(path))
    folder = Path(tempfile.gettempdir()) if stream else target.parent
    folder.mkdir(parents=True, exist_ok=True)
    scratch = folder / f".{uuid.uuid4().hex}{Path(path).suffix}"
    try:
        scratch.touch(0o600 if stream or target.exists() else 0o666)
        yield scratch
        if stream:
            sys.stdout.flush()  # what was printed earlier comes first
            with open(stream, "wb", closefd=isinstance(stream, Path)) as opened:
                opened.write(scratch.read_bytes())
        else:
            with scratch.open("ab") as written:  # or a power cut could leave an empty file
                os.fsync(written.fileno())
            with suppress(OSError):  # the file is new, or its file system has no modes
                shutil.copymode(target, scratch)
            scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
