"""Say what the comparisons found. The last lines are the verdict."""

import re
from collections import Counter
from pathlib import Path

from catalogue import Notebook

from . import prices
from .comparison import Outcome
from .results import saved_files
from .runs import RUNS
from .tolerances import RELATIVE

MOST_SHOWN = 8
KINDS = {".csv": "table", ".png": "figure", ".ipynb": "notebook"}


def _counted(files: list[Path]) -> str:
    counts = Counter(file.suffix for file in files)
    return ", ".join(
        f"{counts[suffix]} {kind}{'s' * (counts[suffix] > 1)}"
        for suffix, kind in KINDS.items()
        if counts[suffix]
    )


def _figures(names: list[str]) -> str:
    """The paper's figures by their numbers, and a count of the rest."""
    numbers = sorted(found[1] for name in names if (found := re.match(r"figure(\d)", name)))
    others = len(names) - len(numbers)
    parts = [f"Figure{'s' * (len(numbers) > 1)} {', '.join(numbers)}"] if numbers else []
    if others:
        parts.append(f"{others} of the studies' figures")
    return ", and ".join(parts)


def _pictures(files: list[Path]) -> list[str]:
    return list(dict.fromkeys(file.stem for file in files if file.parts[0] == "figures"))


def _say_figures(outcomes: list[Outcome], left: list[Notebook], missing: list[str]) -> None:
    finished = [outcome for outcome in outcomes if not outcome.failure]
    drawn = _pictures([file for outcome in finished for file in saved_files(outcome.run.folder)])
    if drawn:
        print(f"Regenerated under {RUNS.as_posix()}/: {_figures(drawn)}.")
    if written := _pictures([file for outcome in finished for file in outcome.written]):
        print(f"Written to figures/: {_figures(written)}.")
    entries = [*left, *(outcome.run.entry for outcome in finished)]
    if lacking := [name for entry in entries for name in entry.figures if name not in drawn]:
        named = [_figures([name]) for name in sorted(lacking) if re.match(r"figure\d", name)]
        others = _figures([name for name in lacking if not re.match(r"figure\d", name)])
        print(f"Not regenerated, for lack of prices: {', '.join(filter(None, [*named, others]))}.")
    if missing:
        print(
            f"There are two ways to get the {' and '.join(missing)} prices:\n"
            "  1. With a network, and LPPLS_OFFLINE unset, `make data` downloads them.\n"
            f"  2. Set LPPLS_DATA to a folder with {' and '.join(f'{n}.csv' for n in missing)} "
            "(columns date and close)."
        )


def _say_findings(outcomes: list[Outcome], accepted: bool) -> None:
    for outcome in (outcome for outcome in outcomes if outcome.failure):
        name = outcome.run.entry.path.name
        print(f"{name} failed, and replaced nothing. It", *outcome.failure, sep="\n  ")
    for name in dict.fromkeys(name for outcome in outcomes for name in outcome.other_prices):
        advice = "" if accepted else f" To compare like with like, {prices.remedy(name)}."
        print(f"The {name} prices are not those behind the committed results.{advice}")
    if differing := {file: lines for each in outcomes for file, lines in each.differing.items()}:
        print("These results differ from the committed ones:")
        for file, lines in differing.items():
            more = [f"and {len(lines) - MOST_SHOWN:,} more"] if len(lines) > MOST_SHOWN else []
            print(f"  {file.as_posix()}", *lines[:MOST_SHOWN], *more, sep="\n    ")
    if uncompared := {file: why for each in outcomes for file, why in each.uncompared.items()}:
        print("These could not be compared:")
        for file, why in uncompared.items():
            print(f"  {file.as_posix()} {why}.")


def is_reproduced(outcomes: list[Outcome], left: list[Notebook]) -> bool:
    """Whether every notebook that was asked for ran, was compared in full, and agrees."""
    return bool(outcomes) and not left and all(outcome.reproduced for outcome in outcomes)


def say(outcomes: list[Outcome], left: list[Notebook], missing: list[str], accepted: bool) -> None:
    """``left`` has the notebooks that could not run without the ``missing`` indices."""
    print()
    _say_figures(outcomes, left, missing)
    _say_findings(outcomes, accepted)
    if not outcomes and not left:
        return
    agreeing = [file for each in outcomes for file in each.agreeing if file not in each.differing]
    differs = any(outcome.differs for outcome in outcomes)
    if is_reproduced(outcomes, left):
        print(
            f"Reproduced: every τ is the committed one, every λ is within {RELATIVE:.1%}, and the "
            f"other results agree ({_counted(agreeing)}).\ndocs/reproducing.md has the tolerances."
        )
    else:
        found = "this run's results are not the committed ones" if differs else None
        print(f"Verdict: {found or 'not everything could be compared'}.", end=" ")
        print(
            f"The rest agree ({_counted(agreeing)})." if agreeing else "Nothing was found to agree."
        )
    if accepted and any(outcome.written for outcome in outcomes):
        print("This run's notebooks, figures and tables have replaced the committed ones.")
    elif differs or any(each.uncompared and each.run.has_all_prices for each in outcomes):
        print(
            f"Nothing committed was replaced by the results in {RUNS.as_posix()}/. To make them "
            "the committed ones, add ACCEPT=1. `git restore` puts back a file that was lost."
        )
