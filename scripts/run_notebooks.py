"""Run numbered notebooks through papermill, and say whether they give the committed results.

Each notebook saves into its own folder under build/run/, beside an executed copy of itself. Its
tables, the content of its figures and the numbers that it prints are then compared with the
committed ones. "Reproduced" means that all were compared, and that all agree. No committed file is
changed unless --accept asks for it, though a figure that is missing is put back.

A notebook is not run again while everything that it could depend on is unchanged.
"""

import argparse
import errno
import sys
from pathlib import Path

from runner import interruption


def find_root() -> Path:
    """The checkout that holds the working folder, or else the one that holds this script."""
    folders = (Path.cwd(), *Path.cwd().parents)
    found = (folder for folder in folders if (folder / "notebooks/notebooks.toml").exists())
    return next(found, Path(__file__).resolve().parents[1])


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", help="01, 02... or a target; none only finds prices")
    parser.add_argument("--force", action="store_true", help="run even if up to date")
    parser.add_argument("--strict", action="store_true", help="fail if anything is not reproduced")
    parser.add_argument("--accept", action="store_true", help="replace the committed results")
    options = parser.parse_args(arguments)

    root = find_root()
    sys.path.insert(0, str(root))  # the checkout's code is on trial, and not an installed copy
    # jsonschema would spend 2 s on importing this, if JupyterLab has installed it.
    sys.modules.setdefault("rfc3987_syntax", None)
    from runner import session

    return session.run(root, options.numbers, options.force, options.strict, options.accept)


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    try:
        interruption.install()
        sys.exit(main())
    except ValueError as error:
        sys.exit(str(error))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            place = error.filename or "build/, the temporary folder or the compiled search"
            sys.exit(f"The disk is too full to write to {place}: free some space, and run again.")
        sys.exit(f"The run could not go on: {error}")
