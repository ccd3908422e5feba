"""Time a call, in this process or in a new one."""

import statistics
import subprocess
import sys
import time
from pathlib import Path


def seconds(call, repeats=1, clock=time.perf_counter):
    """The median time of a call, and its last result."""
    times = []
    for _ in range(repeats):
        started = clock()
        result = call()
        times.append(clock() - started)
    return statistics.median(times), result


def peak_megabytes(process="self"):
    """The most memory that a running process has held so far. It needs Linux."""
    if sys.platform != "linux":
        return float("nan")
    return float(Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def new_process(code, environment=None):
    """Seconds and peak megabytes of a new Python that runs this code (peak memory needs Linux)."""
    peak = "\nprint(next(l for l in open('/proc/self/status') if 'VmHWM' in l).split()[1])"
    command = [sys.executable, "-c", code + (peak if sys.platform == "linux" else "\nprint('nan')")]
    settings = {"env": environment, "capture_output": True, "check": True}
    took, done = seconds(lambda: subprocess.run(command, **settings))
    return took, float(done.stdout.split()[-1]) / 1024
