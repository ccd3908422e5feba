"""How the kernels are compiled, cached and spread over threads."""

import gc
import hashlib
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numba
from numba.core import event

# Sums may be reordered, which lets loops vectorise. NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,  # nothing calls these from C, and a wrapper takes time to compile
}
SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()[:8]

# Every helper is inlined into its kernel. Left apart, it would exist in several differently
# optimised copies, and a freshly compiled process would round differently from a cached one.
# Helpers allocate nothing, so they need not count references to arrays.
_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "_nrt": False}
inline: Any = numba.njit(forceinline=True, **_INTERNAL, **_OPTIONS)


def cached(function: Any, sources: str, **options: Any) -> Any:
    """Compile a function on first use, and cache it on disk wherever that is possible.

    Numba notices changes to a function's own file only. ``sources``, a digest of the other files
    that it uses, goes into its name so that Numba notices those too.
    """
    function.__qualname__ += f"_{sources}"
    try:
        return numba.njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return numba.njit(nogil=True, **options)(function)


def kernel(function: Any) -> Any:
    """Compile an entry point of the search."""
    return cached(function, SOURCES, **_OPTIONS)


class _CompileNotice(event.Listener):
    """Explain the wait, once, when a kernel is not in the cache, and shorten it."""

    said = False

    def on_start(self, started: event.Event) -> None:
        function = started.data["dispatcher"].py_func
        if str(function.__module__).startswith("lppls_") and gc.isenabled():
            started.data["gc paused"] = True
            gc.disable()  # collecting the compiler's garbage as it goes takes a tenth of the time
        if not self.said and function.__qualname__.endswith(SOURCES):
            self.said = True
            in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
            print(
                "lppls_core: compiling the search for this machine (up to 30 s).\n"
                "Later runs load it from a cache, if one can be written.",
                file=sys.stdout if in_notebook else sys.stderr,  # a notebook shows stderr in red
                flush=True,
            )

    def on_end(self, ended: event.Event) -> None:
        if "gc paused" in ended.data:
            gc.enable()


event.register("numba:compile", _CompileNotice())


def spread(function: Callable[..., None], threads: int | None, *args: Any) -> None:
    """Run ``function(*args, first, stride)`` on each thread.

    A kernel takes tasks ``first, first + stride, ...``. Tasks share nothing, so the result does
    not depend on the number of threads. Plain threads, unlike Numba's own pool, survive a fork
    and may be started from several threads at once.
    """
    count = threads or numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    with ThreadPoolExecutor(count) as pool:
        others = [pool.submit(function, *args, first, count) for first in range(1, count)]
        function(*args, 0, count)
        for other in others:
            other.result()
