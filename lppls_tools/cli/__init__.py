"""The ``lppls-core`` command."""

import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .arguments import parser, say

CLOSED_PIPE = 141  # the status that a shell gives a program stopped by SIGPIPE


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. An error takes a line or two."""
    try:
        try:
            return _run(sys.argv[1:] if argv is None else argv)
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        with Path(os.devnull).open("wb") as nowhere:
            for descriptor in (1, 2):  # or Python would complain as it flushes them at exit
                os.dup2(nowhere.fileno(), descriptor)
        return CLOSED_PIPE


def _run(argv: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console with no Greek letters must not be fatal
            stream.reconfigure(errors="backslashreplace")
    options = parser().parse_args(argv)
    options.argv = argv
    from .. import workers  # only now, since these load the numerical libraries
    from . import commands

    with warnings.catch_warnings(), workers.stoppable():
        warnings.showwarning = _show_warning
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in another alphabet
        try:
            return int(getattr(commands, options.command)(options))
        except BrokenPipeError:
            raise
        except (ValueError, OSError) as error:
            say(f"error: {error}")
            return 1
        except (KeyboardInterrupt, SystemExit) as stop:  # Ctrl-C, or SIGTERM
            kept = getattr(options, "checkpoint", None)
            say("interrupted" + (f"; the same command resumes from {kept}" if kept else ""))
            return getattr(stop, "code", 130)
