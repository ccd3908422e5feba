"""Following the hints in errors ends in the right prices or a plain refusal.

A simulated user writes a file, and answers each question truthfully with one of the options that
the message offers. Every option is tried, since any of them may be the one that a person picks.
"""

import random
import re
from collections import Counter

import pandas as pd

from lppls_tools.reader import read_prices

EPOCHS = {"excel": "1899-12-30", "stata": "1960-01-01"}
DAILY = [*EPOCHS, "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%y/%m/%d", "%d%m%Y", "%d:%m:%Y", "%Y d%j"]
MONTHLY = ["%Y.%m", "%Y,%m", "%Y:%m", "%Y%m", "%b-%y", "%d/%m/%Y", "decimal-year", "stata"]
# The header of the user's prices comes first, and other numbers stand under the rest.
HEADERS = [
    ["Close", "Volume"],
    ["CAPE"],
    ["AAA", "BBB"],
    ["SP500", "Dividend", "Real Price"],
    ["Close (AAA)", "Adj Close (BBB)"],
]


def spell(day, date_format):
    if date_format in EPOCHS:
        return str((day - pd.Timestamp(EPOCHS[date_format])).days)
    if date_format == "decimal-year":
        return f"{day.year + (day.month - 0.5) / 12:.3f}"
    return day.strftime(date_format)


def write_file(rng, path):
    """Return the prices meant, and the true value of each option that has one."""
    step, forms = rng.choice([("B", DAILY), ("MS", MONTHLY)])
    start = f"{rng.randint(1970, 2020)}-{rng.randint(1, 12)}-{rng.randint(1, 28)}"
    days = pd.date_range(start, periods=rng.choice([4, 15]), freq=step)
    date_format, names = rng.choice(forms), rng.choice(HEADERS)
    separator, decimal = rng.choice([",.", ";,", "\t,", ";."])
    level, places = rng.choice([20, 1990]), rng.choice([2, 3])
    closes = {day: round(level + rng.random() * 5, places) for day in days}
    shape = rng.choice(["plain", "plain", "no header", "tall", "long", "across"])

    def text(value):
        return f"{value:.{places}f}".replace(".", decimal)

    rows = [["Date", *names]]
    for day, close in closes.items():
        rows.append([spell(day, date_format), *(text(close * 3**i) for i in range(len(names)))])
    truth = {"date_column": 1, "column": 2, "date_format": date_format, "decimal": decimal}
    truth |= {"duplicates": "last", "symbol": "AAA" if "AAA" in names[0] else names[0]}
    if date_format[:2] in ("%d", "%m"):
        truth["dayfirst"] = date_format.startswith("%d")
    if shape == "no header":
        del rows[0]
    elif shape == "tall":
        rows.insert(0, ["", "Nominal", *["Real"] * (len(names) - 1)])
    elif shape == "long":
        rows = [["Date", "Close", "Firm"]] + [[*row[:2], "AAA"] for row in rows[1:]]
        rows += [[row[0], text(7), "BBB"] for row in rows[1:]]
        truth["symbol"] = "AAA"
    elif shape == "across":
        rows = [list(column) for column in zip(*rows, strict=True)]
        truth["symbol"] = names[0]
        del truth["date_column"], truth["column"]
    quoted = ([f'"{cell}"' if separator in cell else cell for cell in row] for row in rows)
    path.write_text("\n".join(map(separator.join, quoted)))
    return closes, truth


def endings(path, closes, truth, options):
    try:
        found = read_prices(path, **options)
    except ValueError as error:
        offered = re.findall(r"(\w+)=", str(error).partition("; pass ")[2])
        assert not options.keys() & offered, f"a loop: {error}"
        usable = [keyword for keyword in offered if keyword in truth]
        return {"refused"}.union(
            *(endings(path, closes, truth, options | {k: truth[k]}) for k in usable)
        )
    assert found.to_dict() == closes, f"wrong prices with {options} from\n{path.read_text()}"
    return {"read after a hint" if options else "read at once"}


def test_hints_end_in_the_right_prices_or_a_refusal(tmp_path):
    counts = Counter()
    for seed in range(40):
        closes, truth = write_file(random.Random(seed), tmp_path / "p.csv")
        counts[min(endings(tmp_path / "p.csv", closes, truth, {}))] += 1
    # Refusing everything would be safe too, so most files must be read.
    assert counts["read after a hint"] >= 25 and counts["refused"] <= 5, counts
