"""Copy a run's files into the project. No other part of the runner writes outside build/."""

from pathlib import Path

import numpy as np
from PIL import Image

from lppls_core.atomic import replacing
from lppls_core.replication import store

from . import interruption, reference
from .comparison import Outcome, saved_sketches
from .results import checksum


def _copy(outcome: Outcome, source: Path, file: Path) -> None:
    with replacing(outcome.run.root / file) as scratch:
        scratch.write_bytes(source.read_bytes())
    outcome.written.append(file)


def restore_missing_figures(outcome: Outcome) -> None:
    """Put back the figures that the project lacks, unless the run's results are other ones.

    A missing table is not put back, or the next run would compare this one's with itself.
    """
    run = outcome.run
    if outcome.other_prices or any(file.suffix == ".csv" for file in outcome.differing):
        return
    for files in map(store.figure_files, saved_sketches(run)):
        if files[0] in outcome.agreeing or files[0] not in outcome.differing:
            for file in files:
                if not (run.root / file).exists():
                    with interruption.postponed():
                        _copy(outcome, run.folder / file, file)


def _looks_the_same(new: Path, old: Path) -> bool:
    """Whether under one pixel in 10,000 has visibly changed."""
    a, b = (np.asarray(Image.open(path).convert("RGB"), dtype=np.int16) for path in (new, old))
    return a.shape == b.shape and np.mean(np.abs(a - b).max(axis=2) > 32) < 1e-4


def _may_stay(outcome: Outcome, files: list[Path]) -> bool:
    """Whether a figure's committed files are as good as the new ones, so git need see no change."""
    run = outcome.run
    sound = all((run.root / file).exists() and file not in outcome.differing for file in files)
    picture = files[0]
    agrees = sound and picture in outcome.agreeing
    return agrees and _looks_the_same(run.folder / picture, run.root / picture)


def accept(outcome: Outcome) -> None:
    """Make the run's results the committed ones. A table or figure that agrees keeps its bytes."""
    run = outcome.run
    old = reference.read(run.root, run.number) or reference.Reference()
    sketches = {name: old.sketches[name] for name in run.entry.figures if name in old.sketches}
    changed = [file for file in run.entry.table_files if file not in outcome.agreeing]
    for name, sketch in saved_sketches(run).items():
        if not _may_stay(outcome, store.figure_files(name)):
            sketches[name] = sketch
            changed += store.figure_files(name)
    prices = {name: old.prices[name] for name in run.entry.indices if name in old.prices}
    with interruption.postponed():
        for file in changed:
            _copy(outcome, run.folder / file, file)
        _copy(outcome, run.executed, run.entry.path.relative_to(run.root))
        pictures = [file for name in sketches for file in store.figure_files(name)]
        checksums = {file.as_posix(): checksum(run.root / file) for file in pictures}
        new = reference.Reference(prices | run.prices, checksums, sketches)
        reference.write(run.root, run.number, new)
