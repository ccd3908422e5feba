"""How the innermost loops of `psy`, `segments` and `curves` are compiled.

Each allocates nothing and uses no operation on whole arrays, which keeps it quick to compile.
"""

import hashlib
from pathlib import Path
from typing import Any

from lppls_core.engine import jit

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "_nrt": False,  # with nothing allocated, there are no references to count
}
_SOURCES = hashlib.sha256(Path(__file__).read_bytes() + jit.SOURCES.encode()).hexdigest()[:8]


def loop(function: Any) -> Any:
    """Compile a function on first use, and cache it on disk wherever that is possible.

    It may use the constants of its own file, and the engine's constants and `arithmetic`.
    """
    return jit.cached(function, _SOURCES, **_OPTIONS)
