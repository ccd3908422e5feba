"""How the innermost loops of `psy`, `segments` and `curves` are compiled.

Each allocates nothing and uses no operation on whole arrays, which keeps it quick to compile.
"""

import hashlib
from pathlib import Path
from typing import Any

import numba

from lppls_core import engine

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "_nrt": False,  # with nothing allocated, there are no references to count
}
_FILES = [Path(__file__), *sorted(Path(engine.__file__).parent.glob("*.py"))]
_SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in _FILES)).hexdigest()[:8]


def loop(function: Any) -> Any:
    """Compile a function on first use, and cache it on disk wherever that is possible.

    It may use the constants of its own file, and the engine's constants and `arithmetic`.
    """
    # Numba notices changes to a function's own file only. The name makes it notice the others.
    function.__qualname__ += f"_{_SOURCES}"
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return numba.njit(**_OPTIONS)(function)
