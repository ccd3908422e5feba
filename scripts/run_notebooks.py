"""Run numbered notebooks in place through papermill, skipping those that are up to date.

A notebook is up to date when its cells, the package, the prices and the tables it reads are as
they were at its last run, and the files that run wrote are still intact.
"""

import argparse
import hashlib
import json
import os
import re
import sys
import time
from functools import partial
from pathlib import Path

import nbformat
import papermill
from kernel import execute
from tqdm import tqdm

from lppls_core import workers
from lppls_core.atomic import write_text
from lppls_core.prices.indices import INDICES, PricesUnavailable
from lppls_core.replication import panels, store

ROOT = store.root()
NEEDS = {"03": ["sp500"], "04": ["ibovespa"], "05": ["ssec"], "08": INDICES, "09": INDICES}
READS = {"06": "data/panels/*", "08": "data/montecarlo/*"}
WRITES = {  # patterns found in the paths, under data/ and figures/, of what each notebook saves
    "01": "ols",
    "02": "synthetic",
    "03": "figure4|sp500_",
    "04": "figure5|ibovespa_",
    "05": "figure6|ssec_",
    "06": "figure2|verdict|choices",
    "08": "trust",
    "09": "monitor",
}


def digest(paths) -> dict[str, str]:
    return {
        path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(paths)
        if path.is_file()
    }


def products(number: str) -> list[Path]:
    if number not in WRITES:
        return []
    files = [*ROOT.glob("data/**/*.csv"), *ROOT.glob("figures/*")]
    return [file for file in files if re.search(WRITES[number], str(file.relative_to(ROOT)))]


def find_prices() -> dict[str, str]:
    found = {}
    for name in INDICES:
        try:
            prices = panels.load(name)
        except PricesUnavailable as error:
            print(f"{name}: not available. {error.__cause__}")
            continue
        found[name] = panels.describe(prices)
        print(f"{found[name]}, from {prices.attrs['source']}")
    return found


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


def build(path: Path, prices: dict[str, str], force: bool) -> None:
    number, stamp = path.name[:2], ROOT / "build" / "stamps" / f"{path.stem}.json"
    read = [ROOT / "requirements.lock", ROOT / "data" / "published.csv"]
    read += [file for file in ROOT.glob("lppls_core/**/*.*") if file.parent.name != "__pycache__"]
    read += ROOT.glob(READS[number]) if number in READS else []
    inputs = {"files": digest(read), "prices": prices}
    if stamp.exists() and not force:
        last = json.loads(stamp.read_text())
        if last["inputs"] == inputs and last["wrote"] == digest(ROOT / p for p in last["wrote"]):
            tqdm.write(f"{path.name}: up to date")
            return
    started = time.perf_counter()
    notebook = execute(path, stderr_file=sys.stderr)
    write_text(path, nbformat.writes(tidy(notebook)) + "\n")
    wrote = products(number)
    write_text(stamp, json.dumps({"inputs": inputs, "wrote": digest([path, *wrote])}))
    tqdm.write(f"{path.name}: wrote {len(wrote)} files in {time.perf_counter() - started:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", help="for example 01 02; none only finds the prices")
    parser.add_argument("--force", action="store_true", help="run even if up to date")
    parser.add_argument("--strict", action="store_true", help="fail if any prices are missing")
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    prices = find_prices()
    os.environ["LPPLS_OFFLINE"] = "1"  # whatever can be downloaded is now in the cache
    missing, left = [name for name in INDICES if name not in prices], []
    together, after = [], []  # 06 reads what 02 to 05 write, and a study fills the cores by itself
    for number in options.numbers:
        (path,) = (ROOT / "notebooks").glob(f"{number}_*.ipynb")
        if any(name in missing for name in NEEDS.get(number, [])):
            figure = f"Figure {int(number) + 1}" if number < "06" else "its figures"
            left.append(f"{path.name}, with {figure} and its tables")
            continue
        (together if number < "06" else after).append(partial(build, path, prices, options.force))
        if number == "06" and missing:
            left.append(f"Figure 2, and the {' and '.join(missing)} rows of the summary's tables")
    list(workers.run(together, None, None, threads=True))
    for task in after:
        task()
    if left:
        print("\nNot regenerated (the committed versions are untouched):", *left, sep="\n  - ")
    if missing:
        print(
            f"There are two ways to get the {' and '.join(missing)} prices:\n"
            "  1. With a network, and LPPLS_OFFLINE unset, `make data` downloads them from Yahoo.\n"
            f"  2. Set LPPLS_DATA to a folder with {' and '.join(f'{n}.csv' for n in missing)} "
            "(columns date and close)."
        )
        sys.exit(int(options.strict))


if __name__ == "__main__":
    try:
        main()
    except (ValueError, papermill.PapermillExecutionError) as error:
        sys.exit(str(error))
