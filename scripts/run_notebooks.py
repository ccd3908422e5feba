"""Run numbered notebooks through papermill, and say whether they give the committed results.

Each notebook saves into its own folder under build/run/, beside an executed copy of itself. It must
save exactly what notebooks/notebooks.toml lists. If its tables agree with the committed ones, its
figures go to figures/. Otherwise nothing in the project changes, unless --accept asks for it. Only
--accept rewrites a notebook or a committed table.

A notebook is not run again while it, the package, the prices, the other notebooks' tables and its
own last results are unchanged.
"""

import argparse
import hashlib
import json
import operator
import os
import re
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import catalogue
import joblib
import nbformat
import papermill
import results
from catalogue import Notebook
from kernel import execute

from lppls_core.atomic import write_text
from lppls_core.prices.indices import INDICES, PricesUnavailable
from lppls_core.prices.yahoo import NoNetwork
from lppls_core.replication import panels, store

ROOT = store.root()
RUNS = ROOT / "build" / "run"
SLOWEST_FIRST = ["02", "06", "01", "03", "04", "05"]  # these run side by side


class Messages:
    """Passes on a notebook's warnings, and its progress bars only to a terminal."""

    def write(self, text: str) -> None:
        sys.stderr.write(text if sys.stderr.isatty() else re.sub(r"\r[^\r\n]*\r?", "", text))

    def flush(self) -> None:
        sys.stderr.flush()


def digest(paths) -> dict[str, str]:
    return {
        path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(paths)
        if path.is_file()
    }


def find_prices() -> dict[str, str]:
    """The line that identifies each index's prices, for those that can be had."""
    found = {}
    unreachable = ""
    for name in INDICES:
        try:
            prices = panels.load(name)
        except PricesUnavailable as error:
            print(f"{name}: not available." + f" {error}" * (not unreachable))
            if isinstance(error, NoNetwork):  # Neither this script nor a notebook tries again.
                unreachable = os.environ["LPPLS_OFFLINE"] = "1"
            continue
        found[name] = panels.describe(prices)
        print(f"{found[name]}, from {prices.attrs['source']}")
    return found


def other_prices(prices: dict[str, str], notebooks: dict[str, Notebook]) -> list[str]:
    """The indices whose prices are not those that the committed notebooks print."""
    stored = "".join(notebooks[n].path.read_text(encoding="utf-8") for n in ("03", "04", "05"))
    return [name for name, line in prices.items() if line not in stored]


def tidy(notebook):
    """Drop what differs from run to run: timings, versions, progress bars, output chunking."""
    notebook.metadata = {key: notebook.metadata[key] for key in ["kernelspec"]}
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            outputs = cell.outputs
            cell.outputs = []
            for output in outputs:
                if output.get("name") == "stdout" and cell.outputs and "text" in cell.outputs[-1]:
                    cell.outputs[-1].text += output.text
                elif output.get("name") != "stderr":  # it has been shown in the terminal
                    cell.outputs.append(output)
            for output in cell.outputs:
                if "text" in output:  # the stored page names the folder that Jupyter saves in
                    output.text = re.sub(r"build/run/\d+/", "build/trials/", output.text)
    return notebook


def build(number: str, entry: Notebook, prices: dict[str, str], force: bool) -> None:
    path = entry.path
    folder = RUNS / number
    stamp = RUNS / f"{number}.json"
    read = [path, ROOT / "requirements.lock"]
    packages = "lppls_core" if entry.target == "figures" else "lppls_*"
    read += [file for file in ROOT.glob(f"{packages}/**/*.*") if file.parent.name != "__pycache__"]
    read += [f for f in ROOT.glob("data/**/*.csv") if f.relative_to(ROOT) not in entry.owned]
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
    notebook = execute(path, None, environment, compile_first=False, stderr_file=Messages())
    write_text(folder / path.name, nbformat.writes(tidy(notebook)) + "\n")
    write_text(stamp, json.dumps(inputs | {"wrote": digest(folder.rglob("*"))}))
    print(f"{path.name}: ran in {time.perf_counter() - started:.0f} s")


def say_regenerated(names: list[str]) -> None:
    papers = sorted(name[6] for name in names if re.match(r"figure\d", name))
    parts = [f"the paper's Figure{'s' * (len(papers) > 1)} {', '.join(papers)}"] if papers else []
    parts += [f"{len(names) - len(papers)} of the studies' figures"] * (len(names) > len(papers))
    print(f"\nRegenerated in figures/: {', and '.join(parts) or 'none'}.")


def say_agreement(differences: dict[Path, list[str]], agreeing: int, whole: bool) -> None:
    """``agreeing`` counts the tables that match, and ``whole`` says that nothing else is amiss."""
    if differences:
        print("These results differ from the committed ones:")
        for table, lines in differences.items():
            print(f"  {table.as_posix()}", *lines, sep="\n    ")
    if agreeing:
        print(
            "Reproduced:" if whole and not differences else "In all other results,",
            "every τ is the committed one, and λ and the other numbers are within",
            f"{results.RELATIVE:.1%} ({agreeing} table{'s' * (agreeing > 1)}).",
        )
    elif not differences:
        print("No table was compared with a committed one.")


def incomplete(notebooks: dict[str, Notebook], missing: list[str]) -> list[str]:
    """The notebooks that did not save just what they own, each named with its faults."""
    numbers = []
    for number, entry in notebooks.items():
        if faults := entry.faults(RUNS / number, entry.indices.isdisjoint(missing)):
            print(f"\n{entry.path.name} failed, and replaced nothing. It", *faults, sep="\n  ")
            numbers.append(number)
    return numbers


def conclude(notebooks: dict[str, Notebook], other: list[str], whole: bool, accept: bool) -> bool:
    """Publish what may be published, and print the verdict.

    False if the same prices give other results, or if there was nothing to compare with.
    """
    regenerated = []
    held = []
    tables = []
    unmatched = []
    differences = {}
    reproduced = True
    for number, entry in notebooks.items():
        folder = RUNS / number
        own_prices = entry.indices.intersection(other)
        found = results.differences(folder, ROOT)
        saved = results.saved_files(folder)
        differences |= found
        for table in (file for file in saved if file.suffix == ".csv"):
            (tables if (ROOT / table).exists() else unmatched).append(table.as_posix())
        if accept or not (found or own_prices):
            results.publish(folder, ROOT)
            regenerated += [file.stem for file in saved if file.suffix == ".png"]
        else:
            held.append(folder.relative_to(ROOT).as_posix())
            reproduced &= bool(own_prices)
        if accept:
            write_text(entry.path, (folder / entry.path.name).read_text(encoding="utf-8"))
    say_regenerated(regenerated)
    if other:
        print(f"The {' and '.join(other)} prices are not those behind the committed results.")
    if unmatched:
        print(f"These have no committed version to be compared with: {', '.join(unmatched)}.")
    say_agreement(differences, len(tables) - len(differences), whole and not unmatched)
    if held:
        print(f"Nothing committed was replaced by the results in {', '.join(held)}.")
        print("To make them the committed ones, add ACCEPT=1.")
    elif accept:
        print("This run's notebooks, figures and tables have replaced the committed ones.")
    return reproduced and (accept or bool(tables))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", help="01, 02... or a target; none only finds prices")
    parser.add_argument("--force", action="store_true", help="run even if up to date")
    parser.add_argument("--strict", action="store_true", help="fail if anything is not reproduced")
    parser.add_argument("--accept", action="store_true", help="replace the committed results")
    options = parser.parse_args(arguments)
    notebooks = catalogue.read(ROOT)
    asked = catalogue.select(notebooks, options.numbers)
    prices = find_prices()
    os.environ["LPPLS_OFFLINE"] = "1"  # whatever can be downloaded is now in the cache
    missing = [name for name in INDICES if name not in prices]
    left = [n for n in asked if set(missing).intersection(notebooks[n].needs)]
    ran = {n: notebooks[n] for n in asked if n not in left}
    tasks = {n: partial(build, n, entry, prices, options.force) for n, entry in ran.items()}
    # A notebook may read an earlier one's tables, so it must wait if those are not committed.
    committed = all((ROOT / f"data/{t}.csv").exists() for n in ran for t in ran[n].tables)
    together = [tasks.pop(n) for n in SLOWEST_FIRST if n in tasks and committed]
    with ThreadPoolExecutor(joblib.cpu_count()) as pool:
        list(pool.map(operator.call, together))
    for task in tasks.values():  # a study fills the cores by itself
        task()
    failed = incomplete(ran, missing)
    complete = {n: entry for n, entry in ran.items() if n not in failed}
    whole = not failed and all(notebooks[n].indices.isdisjoint(missing) for n in asked)
    other = other_prices(prices, notebooks)
    reproduced = not complete or conclude(complete, other, whole, options.accept)
    lacking = [f"Figure {int(n) + 1}" if n < "06" else f"notebook {n}'s figures" for n in left]
    if lacking := (["Figure 2"] if missing and "06" in ran else []) + lacking:
        print(f"Not regenerated, for lack of prices: {', '.join(lacking)}.")
    if missing:
        print(
            f"There are two ways to get the {' and '.join(missing)} prices:\n"
            "  1. With a network, and LPPLS_OFFLINE unset, `make data` downloads them.\n"
            f"  2. Set LPPLS_DATA to a folder with {' and '.join(f'{n}.csv' for n in missing)} "
            "(columns date and close)."
        )
    return int(bool(failed or (options.strict and (missing or not reproduced))))


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
    try:
        sys.exit(main())
    except (ValueError, papermill.PapermillExecutionError) as error:
        sys.exit(str(error))
