"""The order of the work: check the inputs, run what is stale, compare, copy, give the verdict."""

import errno
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import catalogue
import joblib
from catalogue import Notebook

from lppls_core.engine.search import compile_search

from . import comparison, forks, lock, prices, publishing, stamps, tables, verdict
from .comparison import Outcome
from .runs import RUNS, Run

SLOWEST_FIRST = ["06", "02", "01"]
LEAST_ROOM = 2**20  # bytes


def _damage_among(files: list[Path], root: Path) -> list[str]:
    """A sentence on each of these stored tables that is damaged."""
    return [said for file in files if (said := tables.damage(file, root))]


def _batches(runs: list[Run], accept: bool) -> list[list[Run]]:
    """The runs in groups that go side by side. A study fills the cores by itself.

    A notebook may read an earlier one's committed tables. It must therefore wait its turn if those
    are missing, or are about to be replaced.
    """
    committed = all((run.root / file).exists() for run in runs for file in run.entry.table_files)
    together = [run for run in runs if run.entry.target == "figures" and committed and not accept]
    return [together, *([run] for run in runs if run not in together)]


def _execute(stale: list[Run], provisioners: dict) -> dict[str, list[str]]:
    """Run these side by side, and return the reasons of each one's failure."""
    cores = joblib.cpu_count()
    environment = {}
    if len(stale) > 1 and "NUMBA_NUM_THREADS" not in os.environ:
        environment["NUMBA_NUM_THREADS"] = str(max(cores // 2, 1))
    rank = {number: place for place, number in enumerate(SLOWEST_FIRST)}
    with ThreadPoolExecutor(cores) as pool:
        futures = {
            run.number: pool.submit(run.execute, environment, provisioners[run.number])
            for run in sorted(stale, key=lambda run: rank.get(run.number, len(rank)))
        }
        while wait(futures.values(), timeout=0.2).not_done:
            pass  # Windows delivers Ctrl-C only between waits
    return {number: future.result() for number, future in futures.items()}


def _refuse_a_full_disk(*folders: Path) -> None:
    """A kernel that cannot write its own small files would die without saying why."""
    for folder in folders:
        if shutil.disk_usage(folder).free < LEAST_ROOM:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder))


def _run_and_compare(runs: list[Run], force: bool, accept: bool) -> list[Outcome]:
    def is_stale(run: Run) -> bool:
        return force or not run.is_up_to_date()

    needed = runs if any(map(is_stale, runs)) else []
    if needed:
        _refuse_a_full_disk(needed[0].root / RUNS, Path(tempfile.gettempdir()))
        compile_search()  # once, and not in each notebook
    outcomes = []
    with forks.provisioners(len(needed)) as made:
        provisioners = dict.fromkeys(run.number for run in runs)
        provisioners |= {run.number: each for run, each in zip(needed, made, strict=True)}
        for batch in _batches(runs, accept):
            stale = list(filter(is_stale, batch))
            for run in (run for run in batch if run not in stale):
                print(f"{run.entry.path.name}: up to date")
            failures = _execute(stale, provisioners)
            for run in batch:
                failure = failures.get(run.number)
                outcome = Outcome(run, failure) if failure else comparison.compare(run)
                if not outcome.failure:
                    (publishing.accept if accept else publishing.restore_missing_figures)(outcome)
                outcomes.append(outcome)
    return outcomes


def _refuse_damaged_tables(root: Path, notebooks: list[Notebook]) -> None:
    owned = [file for entry in notebooks for file in entry.table_files if (root / file).exists()]
    if sentences := _damage_among(owned, root):
        raise ValueError("\n".join(sentences))


def run(root: Path, words: list[str], force: bool, strict: bool, accept: bool) -> int:
    """Do what run_notebooks.py describes, and return its exit status."""
    software = stamps.of_software()
    notebooks = catalogue.read(root)
    asked = {number: notebooks[number] for number in catalogue.select(notebooks, words)}
    with lock.reserved(root / RUNS):
        if not accept:
            _refuse_damaged_tables(root, list(asked.values()))
        indices = {name for entry in (asked or notebooks).values() for name in entry.indices}
        found = prices.find(indices)
        missing = sorted(indices - found.keys())
        runs, left = [], []
        for number, entry in asked.items():
            if found.keys() >= set(entry.needs):
                own = {name: found[name] for name in found if name in entry.indices}
                runs.append(Run(root, number, entry, own, software))
            else:
                left.append(entry)
        outcomes = _run_and_compare(runs, force, accept)
        verdict.say(outcomes, left, missing, accept)

    reproduced = verdict.is_reproduced(outcomes, left)
    if asked and not reproduced:  # a table that a notebook only reads may be the cause
        stored = sorted(file.relative_to(root) for file in root.glob("data/**/*.csv"))
        for sentence in _damage_among(stored, root):
            print(sentence)
    failed = any(outcome.failure for outcome in outcomes)
    enough = not missing and (reproduced or accept or not asked)
    return int(failed or (strict and not enough))
