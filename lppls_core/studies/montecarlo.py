"""Measure error, coverage, false alarms and power on simulated prices: `make montecarlo`.

Name studies as arguments to run only those. Methods were developed on seeds below 1,000, and are
reported on the seeds from `FIRST_SEED`.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import workers
from ..dating.inception import Inception, find_inception
from ..dating.protocol import Protocol
from ..method.regularisation import lagrange
from ..replication import store
from ..rules.simple import change_point
from . import rivals, simulate

FIRST_SEED = 12_000
SURROGATES = 99  # fewer than `assess` takes; the 5% level is exact with 19, 39, 99 or 199

Row = dict[str, Any]


def _design(seed: int, bubble: simulate.Planted | simulate.Realistic) -> Row:
    return {"seed": seed} | {k: v for k, v in vars(bubble).items() if k not in ("prices", "tc")}


def _errors(answers: Row, start: int) -> Row:
    """Rows from the planted start to each answer. Negative is early."""
    return {rule: None if row is None else row - start for rule, row in answers.items()}


def _stated_answers(result: Inception) -> Row:
    windows, sample = result.windows, np.log(result.prices.to_numpy())
    through_origin = lagrange(windows["dt"], windows["chi2_np"], "origin")
    return {
        "χ²λ (the paper's)": result.tau,
        "χ²λ through the origin": windows["t1"][through_origin.position],
        "change point": len(sample) - change_point(np.arange(len(sample)), sample[::-1], 30),
        "lowest price": np.argmin(sample),
    }


def _p_value(result: Inception, seed: int, surrogates: int) -> float:
    return result.starts.test(seed, surrogates).p_value


def contest(seed: int) -> Row:
    """Each rule's error on a realistic bubble, with the likelihood rule's interval and tc range."""
    bubble = simulate.realistic(seed)
    result = find_inception(bubble.prices, None, Protocol.recommended(), threads=1)
    answers = _stated_answers(find_inception(bubble.prices, threads=1))
    answers |= {"likelihood": result.tau}
    answers |= {"constant guess": simulate.ROWS - 1 - sum(simulate.AGES) // 2}
    ends = (*result.interval, *(result.tc_range or (None, None)), bubble.tc)
    row = dict(zip(("first", "last", "soonest", "latest", "critical"), ends, strict=True))
    row["stands_out"] = result.starts.shows_bubble
    return _design(seed, bubble) | _errors(answers, bubble.start) | row


def estimator_errors(seed: int) -> Row:
    bubble = simulate.realistic(seed)
    return _design(seed, bubble) | _errors(rivals.estimators(np.log(bubble.prices)), bubble.start)


def likelihood_test(seed: int, planted: bool) -> Row:
    """Whether the likelihood rule sees a bubble, and the test's p-value under its protocol."""
    bubble = simulate.realistic(seed)
    prices, kind = (bubble.prices, bubble.bubble) if planted else simulate.bubble_free(seed)
    result = find_inception(prices, None, Protocol.recommended(), threads=1)
    seen = result.starts.shows_bubble
    return {"seed": seed, "kind": kind, "stands_out": seen, "p_value": _p_value(result, seed, 19)}


def rule_errors(seed: int) -> Row:
    """Each rule's error on an idealised bubble. Phillips–Shi–Yu, a detector, is late by design."""
    bubble = simulate.planted(seed)
    result = find_inception(bubble.prices, threads=1)
    answers = _stated_answers(result) | {
        "χ²np": result.tau_np,
        "most persistent date": result.persistent_dates["tau"][0],
        "Phillips–Shi–Yu": rivals.psy_start(np.log(bubble.prices)),
    }
    return _design(seed, bubble) | _errors(answers, bubble.start)


def planted_assessment(seed: int, resamples: int = 199, realistic: bool = False) -> Row:
    """The interval of `assess`, and a p-value, under the stated protocol."""
    bubble = simulate.realistic(seed) if realistic else simulate.planted(seed)
    result = find_inception(bubble.prices, threads=1)
    (first, last), p_value = result.interval, _p_value(result, seed, resamples)
    return _design(seed, bubble) | {"first": first, "last": last, "p_value": p_value}


def bubble_free_test(seed: int, surrogates: int = SURROGATES) -> Row:
    prices, kind = simulate.bubble_free(seed)
    p_value = _p_value(find_inception(prices, threads=1), seed, surrogates)
    return {"seed": seed, "kind": kind, "p_value": p_value}


STUDIES: dict[str, tuple[Callable[[int], Row], int]] = {
    "contest": (contest, 2400),
    "estimators": (estimator_errors, 960),
    "resampled": (partial(planted_assessment, realistic=True), 96),
    "likelihood_planted": (partial(likelihood_test, planted=True), 128),
    "likelihood_free": (partial(likelihood_test, planted=False), 150),
    "rules": (rule_errors, 600),
    "planted": (planted_assessment, 240),
    "bubble_free": (bubble_free_test, 300),
}


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(STUDIES):
        sys.exit(f"error: no study is called {min(unknown)}; choose among {', '.join(STUDIES)}")
    for name in sys.argv[1:] or STUDIES:
        (measure, series), started = STUDIES[name], time.perf_counter()
        tasks = [partial(measure, seed) for seed in range(FIRST_SEED, FIRST_SEED + series)]
        rows = [row for _, row in workers.run(tasks, None, name)]
        store.save_table(f"montecarlo/{name}", pd.DataFrame(rows).sort_values("seed"), store.root())
        minutes = (time.perf_counter() - started) / 60
        print(f"data/montecarlo/{name}.csv: {series} series in {minutes:.1f} min", flush=True)


if __name__ == "__main__":
    main()
