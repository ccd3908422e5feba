"""Run numbered notebooks through papermill, and say whether they give the committed results.

Each notebook saves into its own folder under build/run/, beside an executed copy of itself. If its
tables agree with the committed ones, its figures go to figures/. Otherwise nothing in the project
changes, unless --accept asks for it. Only --accept rewrites a notebook or a committed table.

A notebook is not run again while it, the package, the prices and its last results are unchanged.
"""

import argparse
import hashlib
import json
import os
import re
import shutil
import sys
import time
from functools import partial
from pathlib import Path

import joblib
import nbformat
import papermill
import results
from kernel import execute

from lppls_core import workers
from lppls_core.atomic import write_text
from lppls_core.prices.indices import INDICES, PricesUnavailable
from lppls_core.replication import panels, store

ROOT = store.root()
RUNS = ROOT / "build" / "run"
NEEDS = {"03": ["sp500"], "04": ["ibovespa"], "05": ["ssec"], "08": INDICES, "09": INDICES}
USES = NEEDS | {"06": INDICES, "07": ["sp500"]}
SLOWEST_FIRST = ["02", "06", "01", "03", "04", "05"]  # these run side by side


class Messages:
    """Passes on a notebook's warnings, and its progress bars only to a terminal."""

    def write(self, text: str) -> None:
        sys.stderr.write(text if sys.stderr.isatty() else re.sub(r"\r[^\r\n]*\r?", "", text))

    def flush(self) -> None:
        sys.stderr.flush()


def notebook_path(number: str) -> Path:
    found = list((ROOT / "notebooks").glob(f"{number}_*.ipynb"))
    if len(found) != 1:
        raise ValueError(f"notebooks/ has {len(found)} notebooks numbered {number}, and needs one")
    return found[0]


def digest(paths) -> dict[str, str]:
    return {
        path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(paths)
        if path.is_file()
    }


def find_prices() -> dict[str, str]:
    """The line that identifies each index's prices, for those that can be had."""
    found = {}
    for name in INDICES:
        try:
            prices = panels.load(name)
        except PricesUnavailable as error:
            print(f"{name}: not available. {error}")
            continue
        found[name] = panels.describe(prices)
        print(f"{found[name]}, from {prices.attrs['source']}")
    return found


def other_prices(prices: dict[str, str]) -> list[str]:
    """The indices whose prices are not those that the committed notebooks print."""
    stored = "".join(notebook_path(n).read_text(encoding="utf-8") for n in ("03", "04", "05"))
    return [name for name, line in prices.items() if line not in stored]


def tidy(notebook):
    """Drop what differs from run to run: timings, versions, progress bars, output chunking."""
    notebook.metadata = {key: notebook.metadata[key] for key in ["kernelspec"]}
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            outputs, cell.outputs = cell.outputs, []
            for output in outputs:
                if output.get("name") == "stdout" and cell.outputs and "text" in cell.outputs[-1]:
                    cell.outputs[-1].text += output.text
                elif output.get("name") != "stderr":  # it has been shown in the terminal
                    cell.outputs.append(output)
    return notebook


def build(number: str, prices: dict[str, str], force: bool) -> None:
    path, folder, stamp = notebook_path(number), RUNS / number, RUNS / f"{number}.json"
    read = [path, ROOT / "requirements.lock", ROOT / "data" / "published.csv"]
    read += [file for file in ROOT.glob("lppls_core/**/*.*") if file.parent.name != "__pycache__"]
    read += ROOT.glob("data/montecarlo/*") if number == "08" else []
    inputs = {"files": digest(read), "prices": prices}
    last = stamp.read_text() if stamp.exists() and not force else None
    if last == json.dumps(inputs | {"wrote": digest(folder.rglob("*"))}):
        print(f"{path.name}: up to date")
        return
    started = time.perf_counter()
    shutil.rmtree(folder, ignore_errors=True)
    environment = {"LPPLS_RESULTS": str(folder)}
    if number in SLOWEST_FIRST and "NUMBA_NUM_THREADS" not in os.environ:
        environment["NUMBA_NUM_THREADS"] = str(max(joblib.cpu_count() // 2, 1))  # others run too
    notebook = execute(path, None, environment, stderr_file=Messages())
    write_text(folder / path.name, nbformat.writes(tidy(notebook)) + "\n")
    write_text(stamp, json.dumps(inputs | {"wrote": digest(folder.rglob("*"))}))
    print(f"{path.name}: ran in {time.perf_counter() - started:.0f} s")


def say_regenerated(names: list[str]) -> None:
    papers = sorted(name[6] for name in names if name.startswith("figure"))
    parts = [f"the paper's Figure{'s' * (len(papers) > 1)} {', '.join(papers)}"] if papers else []
    parts += [f"{len(names) - len(papers)} of the studies' figures"] * (len(names) > len(papers))
    print(f"\nRegenerated in figures/: {', and '.join(parts) or 'none'}.")


def say_agreement(differences: dict[Path, list[str]], unmatched: list[str]) -> None:
    if differences:
        print("These results differ from the committed ones:")
        for table, lines in differences.items():
            print(f"  {table.as_posix()}", *lines, sep="\n    ")
    if unmatched:
        print(f"These have no committed version to be compared with: {', '.join(unmatched)}.")
    opening = "In all other results," if differences or unmatched else "Reproduced:"
    within = f"{results.RELATIVE:.1%}"
    print(
        f"{opening} every τ is the committed one, and λ and the other numbers are within {within}."
    )


def conclude(numbers: list[str], other: list[str], accept: bool) -> bool:
    """Publish what may be published, and print the verdict. False if the same prices disagree."""
    regenerated, held, unmatched, differences, reproduced = [], [], [], {}, True
    for number in numbers:
        folder, path = RUNS / number, notebook_path(number)
        found, own_prices = results.differences(folder, ROOT), set(other) & {*USES.get(number, [])}
        differences |= found
        saved = results.saved_files(folder)
        unmatched += [f.as_posix() for f in saved if f.suffix == ".csv" and not (ROOT / f).exists()]
        if accept or not (found or own_prices):
            results.publish(folder, ROOT)
            regenerated += [file.stem for file in saved if file.suffix == ".png"]
        else:
            held.append(folder.relative_to(ROOT).as_posix())
            reproduced &= bool(own_prices)
        if accept:
            write_text(path, (folder / path.name).read_text(encoding="utf-8"))
    say_regenerated(regenerated)
    if other:
        print(f"The {' and '.join(other)} prices are not those behind the committed results.")
    say_agreement(differences, unmatched)
    if held:
        print(f"Nothing committed was replaced by the results in {', '.join(held)}.")
        print("To make them the committed ones, add ACCEPT=1.")
    elif accept:
        print("This run's notebooks, figures and tables have replaced the committed ones.")
    return reproduced


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", help="for example 01 02; none only finds the prices")
    parser.add_argument("--force", action="store_true", help="run even if up to date")
    parser.add_argument("--strict", action="store_true", help="fail if anything is not reproduced")
    parser.add_argument("--accept", action="store_true", help="replace the committed results")
    options = parser.parse_args(arguments)
    prices = find_prices()
    os.environ["LPPLS_OFFLINE"] = "1"  # whatever can be downloaded is now in the cache
    missing = [name for name in INDICES if name not in prices]
    left = [n for n in options.numbers if set(missing) & set(NEEDS.get(n, []))]
    numbers = [n for n in options.numbers if n not in left]
    tasks = {n: partial(build, n, prices, options.force) for n in numbers}
    together = [tasks.pop(n) for n in SLOWEST_FIRST if n in tasks]
    list(workers.run(together, None, None, threads=True))
    for task in tasks.values():  # a study fills the cores by itself
        task()
    reproduced = not numbers or conclude(numbers, other_prices(prices), options.accept)
    lacking = [f"Figure {int(n) + 1}" if n < "06" else f"notebook {n}'s figures" for n in left]
    if lacking := (["Figure 2"] if missing and "06" in numbers else []) + lacking:
        print(f"Not regenerated, for lack of prices: {', '.join(lacking)}.")
    if missing:
        print(
            f"There are two ways to get the {' and '.join(missing)} prices:\n"
            "  1. With a network, and LPPLS_OFFLINE unset, `make data` downloads them.\n"
            f"  2. Set LPPLS_DATA to a folder with {' and '.join(f'{n}.csv' for n in missing)} "
            "(columns date and close)."
        )
    return int(options.strict and bool(missing or not reproduced))


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    try:
        sys.exit(main())
    except (ValueError, papermill.PapermillExecutionError) as error:
        sys.exit(str(error))
