"""Run notebook 07 on a file or a ticker, and leave an HTML report under reports/.

`make analyse` passes FILE, TICKER, T2 and OPTIONS through the environment. OPTIONS holds the flags
of `lppls-core inception` that choose the protocol or say how to read the file, and --resamples.
"""

import os
import re
import shlex
import sys
from pathlib import Path

import papermill
from kernel import execute
from nbconvert import HTMLExporter

from lppls_core.atomic import write_text
from lppls_core.cli import arguments, values

ROOT = Path(__file__).parents[1]


def main() -> None:
    names = ("FILE", "TICKER", "T2", "OPTIONS")
    file, ticker, t2, flags = (os.environ.get(f"ANALYSE_{name}") or None for name in names)
    if bool(file) == bool(ticker):
        raise ValueError("give either FILE=prices.csv or TICKER=AAPL, with T2=YYYY-MM-DD if wanted")
    options = arguments.parser().parse_args(["inception", "-", *shlex.split(flags or "")])
    parameters = {
        "file": file and str(Path(file).expanduser()),
        "ticker": ticker,
        "t2": t2,
        "reading": values.given(options, arguments.READER_OPTIONS),
        "preset": options.protocol,
        "choices": values.protocol_changes(options),
        **values.given(options, ["resamples"]),
    }
    notebook = execute(ROOT / "notebooks" / "07_your_own_series.ipynb", parameters)
    stem = re.sub(r"[^\w-]+", "_", f"{ticker or Path(file).stem} {t2 or 'latest'}").strip("_")
    report = Path("reports", f"{stem}.html")
    notebook.metadata["title"] = stem
    write_text(report, HTMLExporter().from_notebook_node(notebook)[0])
    print(f"Wrote {report}")


if __name__ == "__main__":
    try:
        main()
    except papermill.PapermillExecutionError as error:
        sys.exit(f"error: {error.evalue}")
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
