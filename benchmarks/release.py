"""The make targets and peak memory, beside those of the released version.

python -m benchmarks.release [TARGET ...]

The release is cloned into build/ and gets its own environment. Both environments are built, and
their caches warmed, before anything is timed. The target `help` does that and little else.
"""

import os
import subprocess
import sys
from pathlib import Path

from lppls_core.prices.snapshots import load_pinned

from .timing import new_process, seconds

RELEASE = "ff9b61f"
ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / "build" / "release"
OLD = SCRATCH / RELEASE
TARGETS = ("-B figures STRICT=1", "test")
IMPORTS = "import numpy as np, lppls_core as lc; sp500 = lc.load_index('sp500'); "
WALK = "np.exp(np.random.default_rng(0).normal(0, 0.01, 16001).cumsum())"
JOBS = {
    "One stated scan": "lc.find_inception(sp500)",
    "One published scan": "lc.find_inception(sp500, None, lc.Protocol.published(2000))",
    "16,000 rows": f"lc.find_inception({WALK}, None, lc.Protocol(longest=16000))",
    "16,000 rows, tc inside": f"lc.find_inception({WALK}, None, "
    "lc.Protocol(longest=16000, tc=(-1, 1)))",
    "`monitor`, one process": "lc.monitor(sp500, '1997-01-01', '1997-03-01', jobs=1)",
}


def run(command, tree, environment):
    """Run a command in one of the two trees, with its output in a log. Returns a failure's text."""
    log = SCRATCH / f"{RELEASE if tree == OLD else 'today'}.log"
    with log.open("a") as output:
        done = subprocess.run(command, cwd=tree, env=environment, stdout=output, stderr=output)
    return f"failed: see {log.relative_to(ROOT)}" if done.returncode else ""


def prepare():
    """Check the release out and warm both trees. Returns each one's Python and environment."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for log in SCRATCH.glob("*.log"):
        log.unlink()
    if not OLD.exists():
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, OLD], check=True)
    subprocess.run(["git", "-C", OLD, "checkout", "-q", "--force", RELEASE], check=True)
    # Both get the same prices, and the same third-party files for the tests that would else skip.
    (SCRATCH / "prices").mkdir(exist_ok=True)
    for name in ("ibovespa", "ssec"):
        closes = load_pinned(name).rename("close").rename_axis("date")
        closes.to_csv(SCRATCH / "prices" / f"{name}.csv")
    if (ROOT.parent / "shared").is_dir() and not (SCRATCH / "shared").exists():
        (SCRATCH / "shared").symlink_to(ROOT.parent / "shared")

    outer = ("MAKEFLAGS", "MAKELEVEL", "MFLAGS", "PYTHONPATH")
    today = {name: value for name, value in os.environ.items() if name not in outer}
    today["LPPLS_DATA"] = str(SCRATCH / "prices")
    # An active conda environment holds today's package, so the release must build its own.
    old = today | {"CONDA_DEFAULT_ENV": ""}
    trees = {OLD: (OLD / ".venv/bin/python", old), ROOT: (sys.executable, today)}
    warm = IMPORTS + JOBS["`monitor`, one process"] + "; import ipykernel, papermill, pylab"
    for tree, (python, environment) in trees.items():
        collect = [python, "-m", "pytest", "--collect-only"]
        install = ["make", "venv"] if tree == OLD else [python, "scripts/install.py", "test"]
        for command in (install, [python, "-c", warm], collect):
            if failure := run(command, tree, environment):
                raise SystemExit(f"preparing {tree.name} {failure}")
    return trees


def main(*targets):
    trees = prepare()
    print(f"| | {RELEASE} | Today | Ratio |")
    for name, job in JOBS.items():
        old, new = (
            new_process(IMPORTS + job, python, tree, environment)[1]
            for tree, (python, environment) in trees.items()
        )
        print(f"| {name} | {old:.0f} MB | {new:.0f} MB | {new / old:.2f} |", flush=True)
    for target in targets or TARGETS:
        (old, old_failure), (new, new_failure) = (
            seconds(lambda t=tree, e=environment, a=target: run(["make", *a.split()], t, e))
            for tree, (_, environment) in trees.items()
        )
        print(
            f"| `make {target}` | {old:.0f} s {old_failure}| {new:.0f} s {new_failure}"
            f"| {new / old:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
