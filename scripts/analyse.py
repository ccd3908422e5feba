"""Run notebook 07 on a file or a ticker, and leave its results as a page under reports/.

`make analyse` passes FILE, TICKER, T2 and OPTIONS through the environment. OPTIONS holds the flags
of `lppls-core inception` that choose the prices, the protocol and the test's bootstrap.
"""

import html
import os
import re
import shlex
import sys
from pathlib import Path

import papermill
from kernel import execute
from nbconvert import HTMLExporter

from lppls_core.atomic import write_text
from lppls_tools.cli import arguments, report, values

ROOT = Path(__file__).parents[1]
NOT_HERE = ("ticker", "report", "plot", "table", "json")  # flags that only the command can honour


def parameters(file: str | None, ticker: str | None, t2: str | None, flags: str) -> dict:
    if bool(file) == bool(ticker):
        raise ValueError("give either FILE=prices.csv or TICKER=AAPL, with T2=YYYY-MM-DD if wanted")
    options = arguments.parser().parse_args(["inception", "-", *shlex.split(flags)])
    if unused := [flag for flag in NOT_HERE if getattr(options, flag)]:
        raise ValueError(f"OPTIONS cannot hold --{unused[0]}: use lppls-core inception for that")
    if t2 and options.t2:
        raise ValueError("give either T2= or --t2, not both")
    if options.refresh and file:
        raise ValueError("--refresh applies only to a TICKER")
    reading = values.one_series(options)
    if reading and ticker:
        raise ValueError(f"--{next(iter(reading)).replace('_', '-')} applies only to a FILE")
    return {
        "file": file and str(Path(file).expanduser()),
        "ticker": ticker,
        "t2": t2 or options.t2,
        "reading": reading,
        "preset": options.protocol,
        "choices": values.protocol_changes(options),
        **values.given(options, ["refresh", "resample", "resamples", "seed"]),
    }


def as_page(notebook, title: str, folder: str) -> str:
    """The notebook's results, answer first, without its code or its instructions."""
    cells = [cell for cell in notebook.cells if "template" not in cell.metadata.get("tags", [])]
    notebook.cells = sorted(cells, key=lambda cell: "prices" in cell.metadata.get("tags", []))
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":  # keep a warning's words, and not its place in code
                output.text = "\n".join(re.findall(r"Warning: (.*)", output.text))
            if "text" in output:
                output.text = output.text.replace(folder, "")
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    body = exporter.from_notebook_node(notebook)[0]
    head = report.TEMPLATE.read_text(encoding="utf-8").partition('<p class="answer">')[0]
    return f"{head.replace('$title', html.escape(title))}{body}</body>\n</html>\n"


def main() -> None:
    names = ("FILE", "TICKER", "T2", "OPTIONS")
    file, ticker, t2, flags = (os.environ.get(f"ANALYSE_{name}") or None for name in names)
    given = parameters(file, ticker, t2, flags or "")
    notebook = execute(ROOT / "notebooks" / "07_your_own_series.ipynb", given)
    source = Path(given["file"] or "")
    stem = re.sub(r"[^\w-]+", "_", f"{ticker or source.stem} {given['t2'] or 'latest'}").strip("_")
    folder = f"{source.parent}{os.sep}" if source.parent.name else ""
    path = Path("reports", f"{stem}.html")
    write_text(path, as_page(notebook, ticker or source.name, folder))
    print(f"Wrote {path}")


if __name__ == "__main__":
    try:
        main()
    except papermill.PapermillExecutionError as error:
        sys.exit(f"error: {error.evalue}")
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
