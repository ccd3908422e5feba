"""python -m benchmarks [scan] [growth] [monitor] [quality]"""

import importlib
import os
import platform
import sys

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or ["scan", "growth", "monitor", "quality"]:
        part = importlib.import_module(f"benchmarks.{name}")
        print(f"\n## {part.__doc__.splitlines()[0]}")
        part.main()
