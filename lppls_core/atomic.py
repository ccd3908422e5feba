"""Write files atomically: a reader finds the old content or the new, never a part."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

REMEDIES = {
    errno.ENOSPC: "free some space",
    errno.EDQUOT: "free some space",
    errno.EACCES: "close any viewer that has it open, or check its permissions",  # as on Windows
}


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that then replaces ``path``. The mode, and any link to it, stay."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise ValueError(f"{path} cannot be replaced, as it is not a plain file")
    scratch = target.with_name(f".{uuid.uuid4().hex}{Path(path).suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch(0o600 if target.exists() else 0o666)
        yield scratch
        with scratch.open("ab") as written:  # or a power cut could leave an empty file
            os.fsync(written.fileno())
        with suppress(OSError):  # the file is new, or its file system has no modes
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:  # it names the scratch file, or none
        if error.errno not in REMEDIES:
            raise
        advice = f"{error.strerror} ({REMEDIES[error.errno]}, and try again)"
        raise OSError(error.errno, advice, str(path)) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
