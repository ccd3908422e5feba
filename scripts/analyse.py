"""Write one page under reports/ with both rules' answers for a file or a ticker.

`make analyse` passes FILE, TICKER, T2 and OPTIONS through the environment. OPTIONS holds the flags
of `lppls-core inception` that choose the prices, the protocol and the test's bootstrap.

The analysis is notebook 07's. The notebook itself is not run, because readers edit it, and a page
that is sent on must depend on nothing but the command that it quotes.
"""

import os
import re
import shlex
import sys
import warnings
from argparse import Namespace
from pathlib import Path

import matplotlib
import pandas as pd

import lppls_tools as lt
from lppls_core.atomic import write_text
from lppls_core.display import style
from lppls_tools.cli import arguments, report, sources, values
from lppls_tools.cli.commands import page_of
from lppls_tools.cli.report import Section

NOT_HERE = ("ticker", "report", "plot", "table", "json")  # flags that only the command can honour
TEST = (
    "To see what chance alone can do, the test draws wild-bootstrap samples: artificial series "
    "with a constant drift, whose volatility and autocorrelation are those of these prices. Its "
    "p-value moves a little with the draw, so treat one near 0.05 as undecided."
)
PAPERS_RULE = (
    "The paper fits its bubble model in many windows that end at t2. Longer windows fit worse, so "
    "it removes that trend, λ, from the fits' cost, and its start is where the remaining cost, "
    "χ²λ, is lowest."
)
COMPARISON = (
    "This gives a date whether or not there is a bubble. Where the two dates disagree, prefer the "
    "one at the top of this page, which is far closer to the true start on most simulated bubbles."
)
STABILITY = (
    "Each dot is the start that a scan of that length gives. If the date survives a change in how "
    "far back the scan goes, the dots form a horizontal line."
)


def parsed(file: str | None, ticker: str | None, t2: str | None, flags: str | None) -> Namespace:
    """The options of the `lppls-core inception` that stands for this `make analyse`."""
    if bool(file) == bool(ticker):
        raise ValueError("give either FILE=prices.csv or TICKER=AAPL, with T2=YYYY-MM-DD if wanted")
    options = arguments.parser().parse_args(["inception", "-", *shlex.split(flags or "")])
    if unused := [flag for flag in NOT_HERE if getattr(options, flag)]:
        raise ValueError(f"OPTIONS cannot hold --{unused[0]}: use lppls-core inception for that")
    if t2 and options.t2:
        raise ValueError("give either T2= or --t2, not both")
    if options.refresh and file:
        raise ValueError("--refresh applies only to a TICKER")
    if file:
        file = str(Path(file).expanduser())
        if not Path(file).exists():
            raise ValueError(f"there is no file {file}")
    options.source = file or ticker
    options.ticker = bool(ticker)
    options.t2 = t2 or options.t2
    given = {"FILE": file, "TICKER": ticker, "T2": t2, "OPTIONS": flags}
    options.argv = ["analyse", *(f"{name}={value}" for name, value in given.items() if value)]
    return options


def recommended(prices: pd.Series, options: Namespace) -> lt.Inception:
    """`diagnose`, with the changes to the scan that the flags ask for."""
    changes = values.protocol_changes(options)
    changes.pop("rule", None)  # it replaces only the paper's
    if changes and options.protocol == "published":  # whose windows count calendar days
        changes.setdefault("clock", "calendar")
    return lt.find_inception(prices, options.t2, lt.Protocol.recommended(**changes))


def repeated_test(result: lt.Inception, options: Namespace) -> Section:
    resamples = 199 if options.resamples is None else options.resamples
    assessment = lt.assess(result, options.seed, resamples=resamples)
    drawn = f"from {resamples} bootstrap samples with seed {options.seed}"
    lines = [("The test again", f"p = {assessment.p_value:.2g}, {drawn}")]
    return Section("How strong is the evidence?", TEST, lines, assessment.plot())


def papers_date(prices: pd.Series, options: Namespace) -> list[Section]:
    preset = "published" if options.protocol == "published" else "stated"
    protocol = getattr(lt.Protocol, preset)(**values.protocol_changes(options))
    title, text = "The paper's date", f"{PAPERS_RULE} {COMPARISON}"
    if protocol.rule != "lagrange":
        title, text = f"The date by the rule {protocol.rule}", COMPARISON
    try:
        result = lt.find_inception(prices, options.t2, protocol)
    except ValueError as error:  # a few dozen yearly prices are too few for the paper's windows
        return [Section(title, f"This rule gives no date: {error}", [], None)]
    lines = [*result.lines(), *(("Caution", caution) for caution in result.cautions)]
    return [
        Section(title, text, lines, result.plot()),
        Section("Does that date depend on the scan?", STABILITY, [], result.plot_stability()),
    ]


def main() -> None:
    names = ("FILE", "TICKER", "T2", "OPTIONS")
    options = parsed(*(os.environ.get(f"ANALYSE_{name}") or None for name in names))
    prices = sources.one(options, options.t2)
    result = recommended(prices, options)
    page = page_of(result, result.lines(), prices)
    sections = [repeated_test(result, options), *papers_date(prices, options)]
    source = options.source if options.ticker else Path(options.source).stem
    stem = re.sub(r"[^\w-]+", "_", f"{source} {options.t2 or 'latest'}").strip("_")
    path = Path("reports", f"{stem}.html")
    write_text(path, style.styled(report.as_html)(page, result.plot(), options, sections, "make"))
    print(f"Wrote {path}")


if __name__ == "__main__":
    matplotlib.use("agg")
    warnings.showwarning = lambda message, *_, **__: arguments.say(f"warning: {message}")
    warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in another alphabet
    try:
        main()
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
