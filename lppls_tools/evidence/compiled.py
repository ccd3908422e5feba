"""How the innermost loops of `psy` and `segments` are compiled.

Each allocates nothing and uses no operation on whole arrays, which keeps it quick to compile.
"""

import hashlib
from pathlib import Path
from typing import Any

import numba

from lppls_core.engine import arithmetic

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "_nrt": False,  # with nothing allocated, there are no references to count
}
_SOURCES = hashlib.sha256(
    Path(__file__).read_bytes() + Path(arithmetic.__file__).read_bytes()
).hexdigest()[:8]


def loop(function: Any) -> Any:
    """Compile a function on first use, and cache it on disk wherever that is possible.

    It may use the constants of its own file, and the engine's `arithmetic`.
    """
    # Numba notices changes to a function's own file only. The name makes it notice the other two.
    function.__qualname__ += f"_{_SOURCES}"
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return numba.njit(**_OPTIONS)(function)
