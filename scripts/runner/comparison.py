"""Compare one notebook's run with its committed tables, figures and outputs. Nothing is written."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from lppls_core.replication import store

from . import printed, reference, sketches, tables
from .results import checksum
from .runs import Run, read_notebook


@dataclass
class Outcome:
    run: Run
    failure: list[str] = field(default_factory=list)  # why there are no results to compare
    other_prices: list[str] = field(default_factory=list)  # the indices that are not the same
    agreeing: list[Path] = field(default_factory=list)
    differing: dict[Path, list[str]] = field(default_factory=dict)
    uncompared: dict[Path, str] = field(default_factory=dict)  # with the reason
    written: list[Path] = field(default_factory=list)  # what was then copied into the project

    @property
    def differs(self) -> bool:
        return bool(self.differing or self.other_prices)

    @property
    def reproduced(self) -> bool:
        amiss = self.failure or self.differs or self.uncompared
        return bool(self.agreeing) and self.run.has_all_prices and not amiss

    def note(self, file: Path, differences: list[str]) -> None:
        if differences:
            self.differing[file] = differences
        else:
            self.agreeing.append(file)


def saved_sketches(run: Run) -> dict[str, list[sketches.Mark]]:
    files = {name: run.folder / sketches.file(name) for name in run.entry.figures}
    return {name: json.loads(file.read_bytes()) for name, file in files.items() if file.exists()}


def _compare_tables(run: Run, outcome: Outcome) -> None:
    for file in run.entry.table_files:
        if not (run.root / file).exists():
            outcome.uncompared[file] = "has no committed version"
        elif tables.damage(file, run.root):
            outcome.uncompared[file] = "is damaged"
        else:
            outcome.note(file, tables.differences(run.folder / file, run.root / file))


def _compare_figures(run: Run, committed: reference.Reference, outcome: Outcome) -> None:
    drawn = saved_sketches(run)
    for name in run.entry.figures:
        files = store.figure_files(name)
        if name not in drawn:
            outcome.uncompared[files[0]] = "was not drawn"
            continue
        if name not in committed.sketches:
            outcome.uncompared[files[0]] = f"is not in {reference.file(run.number).as_posix()}"
            continue
        outcome.note(files[0], sketches.differences(drawn[name], committed.sketches[name]))
        for file in files:
            sound = (None, committed.checksums.get(file.as_posix()), checksum(run.folder / file))
            if checksum(run.root / file) not in sound:
                outcome.differing.setdefault(file, []).append(
                    "the project's file is damaged, or is not the committed one: put it back with "
                    f"`git restore {file.as_posix()}`, or delete it and run again"
                )


def _compare_outputs(run: Run, outcome: Outcome) -> None:
    file = run.entry.path.relative_to(run.root)
    executed, stored = read_notebook(run.executed), read_notebook(run.entry.path)
    if not run.has_all_prices:
        outcome.uncompared[file] = "used stored rows in place of the missing prices"
    elif printed.has_outputs(stored):
        outcome.note(file, printed.differences(executed, stored))
    elif printed.has_outputs(executed):
        outcome.uncompared[file] = "has no stored outputs"


def compare(run: Run) -> Outcome:
    if faults := run.entry.faults(run.folder, run.has_all_prices):
        return Outcome(run, failure=faults)
    outcome = Outcome(run)
    _compare_tables(run, outcome)
    if committed := reference.read(run.root, run.number):
        outcome.other_prices = [
            name for name, found in run.prices.items() if found != committed.prices.get(name)
        ]
        _compare_figures(run, committed, outcome)
    else:
        outcome.uncompared[reference.file(run.number)] = (
            "is missing or damaged, and it describes the committed prices and figures"
        )
    _compare_outputs(run, outcome)
    return outcome
