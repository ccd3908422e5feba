"""The command's flags. Nothing here loads the numerical libraries, so --help is quick."""

import argparse
import sys
from importlib.metadata import version
from typing import Any, NoReturn

from ..rules import RULES

INCEPTION_EXAMPLES = """examples:
  lppls-core inception export.csv --protocol recommended --plot out.png
  lppls-core inception sp500 --t2 2007-06-01 --plot out.png
  lppls-core inception sp500 --t2 2007-06-01 --protocol published --longest 2000
  lppls-core inception export.csv --assess --table windows.csv
  lppls-core inception --ticker BTC-USD --t2 2017-12-01 --json
"""
MONITOR_EXAMPLES = """\
  lppls-core monitor sp500 --start 2006-01-01 --end 2008-12-31 --plot out.png
  lppls-core monitor a.csv b.csv --table out.csv --checkpoint run.json
  lppls-core monitor sp500 --start 2007-01-01 --error-measure max --damping 1
  lppls-core monitor ssec ibovespa --table out.csv --scheduler tcp://127.0.0.1:8786
"""
READER_OPTIONS = (
    "column",
    "date_column",
    "date_format",
    "dayfirst",
    "decimal",
    "symbol",
    "duplicates",
    "encoding",
    "sheet",
)
_RANGE: dict[str, Any] = {"nargs": 2, "type": float, "metavar": ("LOW", "HIGH")}


def say(message: str) -> None:
    """Anything but a result goes to standard error."""
    print(f"lppls-core: {message}", file=sys.stderr)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        raw = argparse.RawDescriptionHelpFormatter
        super().__init__(**settings, formatter_class=raw, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"lppls-core: error: {message} (see {self.prog} --help)\n")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="lppls-core",
        description="Date the start of a financial bubble, after Demos & Sornette (2017).",
        epilog=INCEPTION_EXAMPLES + MONITOR_EXAMPLES,
    )
    top.add_argument("--version", action="version", version=version("lppls-core"))
    commands = top.add_subparsers(dest="command", required=True)
    source = {"metavar": "SOURCE", "help": "a price file, or sp500, ibovespa or ssec"}

    about = "date the start of the bubble under way at t2"
    one = commands.add_parser("inception", help=about, description=about, epilog=INCEPTION_EXAMPLES)
    one.add_argument("source", **source)  # type: ignore[arg-type]
    one.add_argument("--t2", metavar="DATE", help="the present, as YYYY-MM-DD (default: last row)")
    one.add_argument("--assess", action="store_true", help="add an interval and a p-value")
    one.add_argument("--seed", type=int, default=0, help="for --assess (default: 0)")
    one.add_argument("--resamples", type=int, metavar="N", help="for --assess (default: 199)")
    _add_shared(one, table="every window's fit", window_step=["--step", "--window-step"])

    about = "follow the start date and the confidence indicator through time"
    examples = "examples:\n" + MONITOR_EXAMPLES
    many = commands.add_parser("monitor", help=about, description=about, epilog=examples)
    many.add_argument("sources", nargs="+", **source)  # type: ignore[arg-type]
    many.add_argument("--start", metavar="DATE", help="the first t2")
    many.add_argument("--end", metavar="DATE", help="the last t2")
    many.add_argument(
        "--step", type=int, default=5, metavar="N", help="rows between t2 (default: 5)"
    )
    many.add_argument("--jobs", type=int, metavar="N", help="processes (default: all cores)")
    many.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    many.add_argument("--checkpoint", metavar="FILE", help="keep finished rows here, and resume")
    _add_shared(many, table="a row per t2", window_step=["--window-step"])
    add = many.add_argument_group("the confidence indicator's filter").add_argument
    add("--filter-m", **_RANGE, help="default: 0.01 1.2")
    add("--filter-omega", **_RANGE, help="default: 2 25")
    add("--filter-tc", **_RANGE, help="of (tc - t2) / dt (default: -0.05 0.1)")
    for name, text in (
        ("damping", "at least (default: 0.8)"),
        ("oscillations", "at least (default: 2.5)"),
        ("relative-error", "at most (default: 0.05)"),
    ):
        add(
            f"--{name}", dest=f"filter_{name.replace('-', '_')}", type=float, metavar="X", help=text
        )
    add(
        "--error-measure",
        dest="filter_error_measure",
        choices=("mean", "max"),
        help="default: mean",
    )
    return top


def _add_shared(command: argparse.ArgumentParser, table: str, window_step: list[str]) -> None:
    add = command.add_argument
    add("--ticker", action="store_true", help="SOURCE is a Yahoo ticker")
    add("--refresh", action="store_true", help="download anew, whatever the cache holds")
    add("--plot", metavar="FILE", help="save a figure (.png, .pdf or .svg)")
    add("--table", metavar="FILE", help=f"save {table} as CSV")
    add("--json", action="store_true", help="print JSON instead of words")
    add("--quiet", action="store_true", help="show no progress")

    add = command.add_argument_group("the protocol (a preset, then changes to it)").add_argument
    about = "default: stated, the paper's. On your own prices, use recommended"
    add("--protocol", choices=("stated", "published", "recommended"), default="stated", help=about)
    add("--longest", type=int, metavar="N", help="longest window (stated: 1600)")
    add("--shortest", type=int, metavar="N", help="shortest window (stated: 30)")
    add(*window_step, dest="window_step", type=int, metavar="N", help="step between window lengths")
    add("--count", type=int, metavar="N", help="or: so many evenly spaced lengths")
    add("--clock", choices=("rows", "calendar"), help="count time in rows or in calendar days")
    add("--scale", choices=("log", "loglog"), help="fit ln P or ln ln P")
    add(
        "--slope",
        choices=("intercept", "origin"),
        help="fit the trend with an intercept or through the origin",
    )
    add("--dof", type=int, metavar="P", help="the cost is RSS / (dt - P) (default: 8)")
    add("--m", **_RANGE, help="search bounds on m")
    add("--omega", **_RANGE, help="search bounds on omega")
    add("--tc", **_RANGE, help="search bounds on (tc - t2) / dt")
    add("--tc-inside", action="store_true", help="admit a critical time inside the window")
    add(
        "--discard", action="store_true", help="search wide, discard fits outside the stated ranges"
    )
    add("--rule", choices=RULES, help="how the start is chosen (default: lagrange, the paper's)")

    add = command.add_argument_group("reading a file (needed only if an error asks)").add_argument
    add("--column", help="the prices' header, or their column's number")
    add("--date-column", metavar="COLUMN", help="the same for the dates")
    add("--date-format", metavar="FORMAT", help="how the dates are written: %%d.%%m.%%Y, or stata")
    add("--dayfirst", action="store_const", const=True, help="01/02/2015 is 1 February")
    add("--monthfirst", dest="dayfirst", action="store_const", const=False, help="it is 2 January")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--symbol", help="the ticker to take from a file that has several")
    add("--duplicates", choices=("first", "last"), help="which of a date's two prices to keep")
    add("--encoding", help="for example cp1251")
    add("--sheet", help="a sheet's name or number")
