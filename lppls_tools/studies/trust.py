"""Summarise the Monte Carlo tables for notebook 10, with standard errors."""

import numpy as np
import pandas as pd

from lppls_core.replication import store

BAYESIAN = "Bayesian change point"
STATED = "χ²λ, as stated"
ORIGIN = "χ²λ, through the origin"
GUESS = "constant guess"
# Each rule's column in the committed tables, and the name under which it is shown.
RULES = {
    "likelihood": BAYESIAN,
    "χ²λ (the paper's)": STATED,
    "χ²λ through the origin": ORIGIN,
    "χ²np": "χ²np",
    "change point": "broken line",
    "lowest price": "lowest price",
    "Harvey–Leybourne–Sollis": "Harvey–Leybourne–Sollis",
    "Pang–Du–Chong": "Pang–Du–Chong",
    "constant guess": GUESS,
}
# The same for the Bayesian estimator with one of its parts left out or simplified.
VARIANTS = {
    "without LPPLS": "without LPPLS",
    "without momentum": "ignoring autocorrelation",
    "crude whitening": "prewhitened",
}
# The same for those markets with no bubble whose names need it.
MARKETS = {
    "momentum 0.6": "autocorrelation 0.6",
    "momentum 0.9": "autocorrelation 0.9",
    "momentum 0.95": "autocorrelation 0.95",
    "noisy momentum": "autocorrelation 0.9, plus noise",
    "season": "yearly season",
}


def read(study: str) -> pd.DataFrame:
    """A stored Monte Carlo study, under the names that notebook 10 shows.

    Parameters
    ----------
    study
        The name of a table in data/montecarlo/, such as ``"contest"``. data/README.md lists them.

    Returns
    -------
    pandas.DataFrame
        In a study of the rules, a row for each simulated series. A rule's column is its date less
        the planted ``start``, in observations, so that a negative error is too early. If the rule
        gives an interval, "first <rule>" and "last <rule>" are the positions of its ends.
    """
    columns = RULES | VARIANTS | {"momentum": "autocorrelation"}
    for end in ("first", "last"):
        columns[end] = f"{end} {BAYESIAN}"
        columns |= {f"{end} {stored}": f"{end} {shown}" for stored, shown in VARIANTS.items()}
    table = store.read_table(f"montecarlo/{study}")
    return table.rename(columns=columns).replace({"kind": MARKETS})


def share_error(flags: pd.Series) -> float:
    """The standard error of the share p of true values among n, which is √(p (1 − p) / n).

    Examples
    --------
    >>> share_error(pd.Series([True, False] * 50))
    0.05
    """
    return float(flags.std(ddof=0) / np.sqrt(flags.count()))


def median_error(values: pd.Series) -> float:
    """The standard error of a median, with no assumption about the distribution.

    The number of the n values that fall below the true median has a standard deviation of √n / 2.
    So the error is half the distance between the values that many ranks to each side of the middle.

    Examples
    --------
    >>> round(median_error(pd.Series(range(100))))
    5
    """
    low, high = values.quantile(0.5 + np.array([-0.5, 0.5]) / np.sqrt(values.count()))
    return float(high - low) / 2


def share_text(flags: pd.Series) -> str:
    """The share of true values and its standard error, as in "91 ± 1%"."""
    return f"{100 * flags.mean():.0f} ± {100 * share_error(flags):.0f}%"


def median_text(values: pd.Series) -> str:
    """The median and its standard error, as in "71 ± 2"."""
    return f"{values.median():.0f} ± {median_error(values):.0f}"


def median_errors(
    table: pd.DataFrame, by: str | list[str], rules: list[str] | None = None
) -> pd.DataFrame:
    """Score the rules: the median size of each one's errors, in each group of series.

    Parameters
    ----------
    table
        A study from `read`.
    by
        The columns that make the groups, such as ``"bubble"``.
    rules
        The columns to score, by default all of `RULES`.

    Returns
    -------
    pandas.DataFrame
        A row for each rule, the best over the whole table first, and a column for each group. A
        cell is text: the median and its standard error, in observations.

    Examples
    --------
    >>> errors = pd.DataFrame({"kind": "young", "a rule": [-30, 10, 20, -20]})
    >>> median_errors(errors, "kind", ["a rule"]).loc["a rule", "young"]
    '20 ± 2'
    """
    errors = table[rules or list(RULES.values())].abs()
    best_first = errors.median().sort_values(kind="stable").index
    groups = table.assign(**dict(errors.items())).groupby(by, observed=True)
    return groups[list(best_first)].agg(median_text).T


def holds(table: pd.DataFrame, rule: str) -> pd.Series:
    """For each series of a study, whether the rule's interval contains the planted start.

    The mean of the result is the interval's coverage.

    Examples
    --------
    >>> study = pd.DataFrame({"start": [5, 9], "first a rule": 4, "last a rule": 6})
    >>> holds(study, "a rule").tolist()
    [True, False]
    """
    return table["start"].between(table[f"first {rule}"], table[f"last {rule}"])


def intervals(table: pd.DataFrame, by: str | list[str], rules: list[str]) -> pd.DataFrame:
    """Score the rules' intervals by their coverage, and by the width that it costs.

    Parameters
    ----------
    table, by
        As for `median_errors`.
    rules
        Rules that give an interval. That of the constant guess is shown as "fixed interval".

    Returns
    -------
    pandas.DataFrame
        A row for each group. Each rule has its coverage with a standard error, as text, and its
        median width in observations.
    """
    columns = {}
    for rule in rules:
        width = table[f"last {rule}"] - table[f"first {rule}"]
        groups = table.assign(held=holds(table, rule), width=width).groupby(by, observed=True)
        name = "fixed interval" if rule == GUESS else rule
        columns[name, "coverage"] = groups["held"].agg(share_text)
        columns[name, "width"] = groups["width"].median().round().astype(int)
    return pd.DataFrame(columns)
