"""Let an output go to a pipe, a device or an open descriptor, none of which can be replaced."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def destination(name: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield the file to write. For a stream it is a scratch file, which is then copied there."""
    path = Path(name)
    stream = _stream(path)
    if stream is None:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, path.name)
        yield scratch
        sys.stdout.flush()  # what was printed earlier comes first
        with open(stream, "wb", closefd=isinstance(stream, Path)) as opened:
            opened.write(scratch.read_bytes())


def _stream(path: Path) -> int | Path | None:
    """What to open if the path is a stream."""
    # /dev/stdout and /dev/fd/3 may lead to a plain file, which the shell is also writing.
    for descriptor in (1, 2, int(path.name)) if path.name.isdecimal() else (1, 2):
        with suppress(OSError, OverflowError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return path if path.exists() and not path.is_file() else None
