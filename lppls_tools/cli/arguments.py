"""The command's flags. Nothing here loads the numerical libraries, so --help is quick."""

import argparse
import sys
from importlib.metadata import version
from typing import Any, NoReturn

from ..rules import RULES

EXAMPLES = {
    "diagnose": """\
  lppls-core diagnose export.csv --report out.html
  lppls-core diagnose sp500 --t2 1987-07-15 --plot out.png
  lppls-core diagnose --ticker BTC-USD --json
""",
    "inception": """\
  lppls-core inception sp500 --t2 2007-06-01 --plot out.png
  lppls-core inception sp500 --t2 2007-06-01 --protocol published --longest 2000
  lppls-core inception --ticker BTC-USD --t2 2017-12-01 --assess --json
""",
    "bubbles": """\
  lppls-core bubbles sp500 --plot out.png
  lppls-core bubbles export.csv --falling --report out.html
""",
    "screen": """\
  lppls-core screen a.csv b.csv c.csv --report out.html
  lppls-core screen regions.csv --t2 2006-06-30 --table out.csv
""",
    "monitor": """\
  lppls-core monitor sp500 --start 2006-01-01 --end 2008-12-31 --scales --plot out.png
  lppls-core monitor a.csv b.csv --table out.csv --checkpoint run.json
  lppls-core monitor ssec ibovespa --table out.csv --scheduler tcp://127.0.0.1:8786
""",
}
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
_WHOLE: dict[str, Any] = {"type": int, "metavar": "N"}
_SOURCE: dict[str, Any] = {"metavar": "SOURCE", "help": "a price file, or sp500, ibovespa or ssec"}


def say(message: str) -> None:
    """Anything but a result goes to standard error."""
    print(f"lppls-core: {message}", file=sys.stderr)


class _Once(argparse.Action):
    """Store a flag's value, and say so if it replaces one that was given before."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: str | None = None) -> None:
        value = self.const if self.nargs == 0 else value
        if self.dest in parser.seen and getattr(options, self.dest) != value:
            say(f"warning: {flag} replaces an earlier {parser.seen[self.dest]}, which is ignored")
        parser.seen[self.dest] = flag
        setattr(options, self.dest, value)


class _Resamples(_Once):
    """Refuse an absurd number at once, and not after the prices have been read and fitted."""

    def __call__(self, parser: Any, options: Any, value: Any, flag: str | None = None) -> None:
        from ..evidence.bubble_test import MOST_RESAMPLES

        if value > MOST_RESAMPLES:
            parser.error(f"{flag} must be at most {MOST_RESAMPLES:,}, not {value}")
        super().__call__(parser, options, value, flag)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        raw = argparse.RawDescriptionHelpFormatter
        super().__init__(**settings, formatter_class=raw, allow_abbrev=False)
        self.seen: dict[str, str | None] = {}
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"lppls-core: error: {message} (see {self.prog} --help)\n")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="lppls-core",
        description="Is there a bubble, and since when? After Demos & Sornette (2017).\n"
        "For your own prices, start with: lppls-core diagnose FILE",
        epilog="examples:\n" + "".join(EXAMPLES.values()),
    )
    top.add_argument("--version", action="version", version=version("lppls-core"))
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, about: str) -> argparse.ArgumentParser:
        examples = "examples:\n" + EXAMPLES[name]
        return commands.add_parser(name, help=about, description=about, epilog=examples)

    diagnose = command("diagnose", "is there a bubble at t2, and since when? Start here")
    _one_date(diagnose, "recommended")
    _one_date(command("inception", "date a bubble's start by the paper's rule"), "stated")
    _bubbles(command("bubbles", "list the booms and busts in a series' history, and test each"))
    _screen(command("screen", "rank many series by their evidence of a bubble at t2"))
    _monitor(command("monitor", "follow the start date and the confidence indicator through time"))
    return top


def _one_date(command: argparse.ArgumentParser, protocol: str) -> None:
    add = command.add_argument
    add("source", **_SOURCE)
    add("--t2", metavar="DATE", help="the present, as YYYY-MM-DD (default: the last date)")
    add("--assess", action="store_true", help="add the test and the 90%% credible interval")
    add("--seed", type=int, default=0, help="of the bootstrap of --assess (default: 0)")
    samples = "bootstrap samples for --assess (default: 199)"
    add("--resamples", action=_Resamples, **_WHOLE, help=samples)
    _add_outputs(command, table="every window's fit")
    _add_protocol(command, protocol, step=["--step", "--window-step"])
    _add_reading(command)


def _bubbles(command: argparse.ArgumentParser) -> None:
    command.add_argument("source", **_SOURCE)
    command.add_argument("--falling", action="store_true", help="list falling bubbles as well")
    _add_outputs(command, table="a row per episode")
    _add_protocol(command, "recommended", step=["--step", "--window-step"])
    _add_reading(command)


def _screen(command: argparse.ArgumentParser) -> None:
    command.add_argument("--t2", metavar="DATE", help="the present (default: the latest date)")
    _add_many(command)
    _add_outputs(command, table="a row per series")
    _add_protocol(command, "recommended", step=["--step", "--window-step"])
    _add_reading(command)


def _monitor(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--start", metavar="DATE", help="the first t2")
    add("--end", metavar="DATE", help="the last t2")
    add("--step", **_WHOLE, default=5, help="observations from one t2 to the next (default: 5)")
    add("--scales", action="store_true", help="add the short, medium and long indicator")
    add("--checkpoint", metavar="FILE", help="keep finished dates here, and resume from them")
    _add_many(command)
    _add_outputs(command, table="a row per t2", report=False)
    _add_protocol(command, "stated", step=["--window-step"])
    _add_reading(command)

    add = command.add_argument_group("the confidence indicator's filter").add_argument
    number: dict[str, Any] = {"type": float, "metavar": "X"}
    measures = ("mean", "max")
    add("--filter-m", **_RANGE, help="default: 0.01 1.2")
    add("--filter-omega", **_RANGE, help="default: 2 25")
    add("--filter-tc", **_RANGE, help="of (tc - t2) / dt (default: -0.05 0.1)")
    add("--damping", dest="filter_damping", **number, help="at least (default: 0.8)")
    add("--oscillations", dest="filter_oscillations", **number, help="at least (default: 2.5)")
    add("--relative-error", dest="filter_relative_error", **number, help="at most (default: 0.05)")
    add("--error-measure", dest="filter_error_measure", choices=measures, help="default: mean")


def _add_many(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("sources", nargs="+", **_SOURCE)
    add("--jobs", **_WHOLE, help="processes (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _add_outputs(command: argparse.ArgumentParser, table: str, report: bool = True) -> None:
    add = command.add_argument_group("results").add_argument
    if report:
        add("--report", metavar="FILE.html", help="save one page that can be sent to a colleague")
    add("--plot", metavar="FILE", help="save a figure (.png, .pdf or .svg)")
    add("--table", metavar="FILE", help=f"save {table} as CSV")
    add("--json", action="store_true", help="print JSON instead of words")
    add("--quiet", action="store_true", help="show no progress")


def _add_protocol(command: argparse.ArgumentParser, default: str, step: list[str]) -> None:
    add = command.add_argument_group("the protocol (a preset, then changes to it)").add_argument
    presets = ("stated", "published", "recommended")
    about = f"the paper's text, its figures, or that of diagnose (default: {default})"
    add("--protocol", choices=presets, default=default, help=about)
    add("--longest", **_WHOLE, help="longest window (stated: 1600)")
    add("--shortest", **_WHOLE, help="shortest window (stated: 30)")
    add(*step, dest="window_step", **_WHOLE, help="step between window lengths")
    add("--count", **_WHOLE, help="or: so many evenly spaced lengths")
    add("--truncate", nargs=0, const=True, help="cut those lengths down to whole numbers")
    add("--no-truncate", dest="truncate", nargs=0, const=False, help="round them to the nearest")
    add("--clock", choices=("rows", "calendar"), help="count time in observations or in days")
    add("--scale", choices=("log", "loglog"), help="fit ln P or ln ln P")
    add("--slope", choices=("intercept", "origin"), help="how the trend of the costs is fitted")
    add("--dof", type=int, metavar="P", help="the cost is RSS / (dt - P) (stated: 8)")
    add("--m", **_RANGE, help="search bounds on m")
    add("--omega", **_RANGE, help="search bounds on omega")
    add("--tc", **_RANGE, help="search bounds on (tc - t2) / dt")
    add("--tc-inside", action="store_true", help="admit a critical time inside the window")
    add("--discard", action="store_true", help="search wide, then keep only the stated ranges")
    add("--rule", choices=RULES, help="how the start is chosen (the paper's: lagrange)")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the prices").add_argument
    add("--ticker", action="store_true", help="SOURCE is a Yahoo ticker")
    add("--refresh", action="store_true", help="download anew, whatever the cache holds")
    add("--resample", choices=("weekly", "monthly"), help="take each finished period's last price")
    add("--column", action="append", help="the prices' header or number; repeat it for several")
    add("--symbol", action="append", help="a ticker or region of a long table; it may be repeated")

    add = command.add_argument_group("reading a file (needed only if an error asks)").add_argument
    add("--date-column", metavar="COLUMN", help="the dates' header or number")
    add("--date-format", metavar="FORMAT", help="how the dates are written: %%d.%%m.%%Y, or stata")
    add("--dayfirst", nargs=0, const=True, help="01/02/2015 is 1 February")
    add("--monthfirst", dest="dayfirst", nargs=0, const=False, help="it is 2 January")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--duplicates", choices=("first", "last"), help="which of a date's two prices to keep")
    add("--encoding", help="for example cp1251")
    add("--sheet", help="a sheet's name or number")
