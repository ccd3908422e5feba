"""python -m benchmarks [part ...], where the parts are those of `PARTS`, by default all."""

import importlib
import os
import platform
import sys

PARTS = (
    "scan",
    "monitor",
    "scales",
    "screen",
    "bubbles",
    "frames",
    "growth",
    "quality",
    "agreement",
)

if __name__ == "__main__":
    if "release" in sys.argv[1:]:
        print("The part 'release' is gone: the benchmarks no longer time an earlier version.")
        sys.argv = [word for word in sys.argv if word != "release"]
        if not sys.argv[1:]:
            sys.exit()
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"no benchmark is called {min(unknown)!r}; the parts are {', '.join(PARTS)}")
    sys.stdout.reconfigure(line_buffering=True)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or PARTS:
        part = importlib.import_module(f"benchmarks.{name}")
        print(f"\n## {part.__doc__.splitlines()[0]}")
        part.main()
