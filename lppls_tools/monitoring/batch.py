"""Work through many series, so that a fault in one is reported and never stops the rest."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from lppls_core.prices import attrs

from .. import workers
from ..display.names import first_few
from ..reader.files import RATES_LEFT_OUT
from ..rules.weighed import compile_loops
from ..series import accounts_of, named_series

LISTED = 10  # failures that a message spells out
SUMMARISED = 3  # files whose account a message spells out
NOTABLE = ("cautions", "rows_left_out", "prices_left_out")  # in an account
Named = Iterable[tuple[Any, Any]]  # pairs of a series' name and something of it


def _attempt(name: Any, task: Callable[[], Any]) -> tuple[Any, Any, str | None]:
    """The name, and either the task's result or the reason why it has none."""
    try:
        return name, task(), None
    except ValueError as error:
        return name, None, str(error)
    except Exception as error:
        return name, None, f"{type(error).__name__}: {error}"


class Batch:
    """``series`` by name, and the reason for each of the ``failures``. A lone series is named "".

    In place of a series there may be the error that reading it gave. The ``accounts`` are the
    reader's, one for each file or frame.
    """

    def __init__(self, prices: Any) -> None:
        many = named_series(prices)
        self.single = many is None
        self.series = {"": prices} if many is None else many
        self.accounts = accounts_of(prices if many is None else many)
        self.failures = {k: str(v) for k, v in self.series.items() if isinstance(v, Exception)}
        if many is not prices:  # a frame was read here, so nobody has seen its account yet
            for account in self.accounts:
                if rates := account["left_out"].get(RATES_LEFT_OUT):
                    warnings.warn(f"Left out {first_few(rates)}: {RATES_LEFT_OUT}", stacklevel=3)

    def each(self, work: Callable[[Any, Any], Any], items: Named | None = None) -> Named:
        """Yield each name with ``work(name, item)``, here. The items are by default the series."""
        items = self.series.items() if items is None else items
        sound = (pair for pair in items if pair[0] not in self.failures)
        return self._sifted(_attempt(name, partial(work, name, item)) for name, item in sound)

    def run(self, tasks: Named, scheduler: str | None, **options: Any) -> Named:
        """The name and result of each (name, task) as it finishes. Options are `workers.run`'s."""
        if scheduler is None:
            compile_loops()  # here and once, or each worker would
        with workers.cluster(scheduler):
            outcomes = workers.run((partial(_attempt, *pair) for pair in tasks), **options)
            yield from self._sifted(outcome for _, outcome in outcomes)

    def _sifted(self, outcomes: Iterable[tuple[Any, Any, str | None]]) -> Named:
        for name, result, fault in outcomes:
            if fault is None:
                yield name, result
            else:
                self.failures[name] = fault

    def report(self, verb: str) -> dict[str, Any]:
        """What became of the input, as a table's ``attrs``.

        It warns of any failures, and raises an error if no series is left.
        """
        failures = {name: self.failures[name] for name in self.series if name in self.failures}
        count = len(self.series)
        if self.single and failures:
            raise ValueError(failures[""])
        if len(failures) == count:
            raise ValueError(f"no series could be {verb}. {listed(failures)}")
        if failures:
            warnings.warn(f"Left out {listed(failures)}", stacklevel=3)
            outcome = f"Of {count:,} series, {len(failures):,} could not be {verb}."
        else:
            outcome = f"All {count:,} series were {verb}." if count > 1 else f"1 series was {verb}."
        report = f"{summarised(self.accounts)} {outcome}".strip()
        return {attrs.FAILURES: failures, attrs.ACCOUNTS: self.accounts, attrs.REPORT: report}


def summarised(accounts: list[dict[str, Any]]) -> str:
    """The accounts in a few sentences. Of many, those that lost rows or have doubts come first."""
    if len(accounts) <= SUMMARISED:
        return " ".join(account["summary"] for account in accounts)
    notable = [account for account in accounts if any(map(account.get, NOTABLE))]
    sentences = [account["summary"] for account in notable[:SUMMARISED]]
    if others := [account["source"] for account in notable[SUMMARISED:]]:
        sentences.append(f"Rows were left out, or there are doubts, in {first_few(others)} too.")
    if whole := len(accounts) - len(notable):
        unused = [
            column
            for account in accounts
            for columns in account["left_out"].values()
            for column in columns
        ]
        but = f" The unused columns are {first_few(dict.fromkeys(unused))}." if unused else ""
        sentences.append(f"Read every row of {whole:,} {'other ' * bool(notable)}sources.{but}")
    return " ".join(sentences)


def listed(failures: dict[Any, str]) -> str:
    """The first few failures, with the names that share a reason together."""
    names: dict[str, list[str]] = {}
    for name, reason in list(failures.items())[:LISTED]:
        names.setdefault(reason, []).append(str(name))
    reasons = "; ".join(f"{', '.join(group)}: {reason}" for reason, group in names.items())
    return reasons + (f"; and {len(failures) - LISTED:,} more" if len(failures) > LISTED else "")
