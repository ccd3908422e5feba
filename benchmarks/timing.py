"""Time a call, in this process or in a new one."""

import statistics
import subprocess
import sys
import time


def seconds(call, repeats=1):
    """The median time of a call, and its last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - started)
    return statistics.median(times), result


def new_process(code, environment=None):
    """Seconds and peak megabytes of a new Python that runs this code (peak memory needs Linux)."""
    peak = "\nprint(next(l for l in open('/proc/self/status') if 'VmHWM' in l).split()[1])"
    command = [sys.executable, "-c", code + (peak if sys.platform == "linux" else "\nprint('nan')")]
    settings = {"env": environment, "capture_output": True, "check": True}
    took, done = seconds(lambda: subprocess.run(command, **settings))
    return took, float(done.stdout.split()[-1]) / 1024
