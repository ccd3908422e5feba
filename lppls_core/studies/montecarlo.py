"""Measure coverage, false alarms, power and error on simulated prices: `make montecarlo`.

Methods were developed on seeds below 1,000, and are reported on the seeds from `FIRST_SEED`.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import workers
from ..method.inception import find_inception
from ..method.regularisation import lagrange
from ..replication import store
from ..trust.assessment import RESAMPLES, Resampler, interval_around
from . import rivals, simulate

FIRST_SEED = 12_000
SURROGATES = 99  # fewer than `assess` takes; the 5% level is exact with either


def _design(seed: int, bubble: simulate.Planted) -> dict[str, Any]:
    names = ("noise", "lead_in", "maturity", "start")
    return {"seed": seed, **{name: getattr(bubble, name) for name in names}}


def rule_errors(seed: int) -> dict[str, Any]:
    """Rows from a planted start to each rule's answer. Negative is early."""
    bubble = simulate.planted(seed)
    result, log_prices = find_inception(bubble.prices, threads=1), np.log(bubble.prices)
    windows = result.windows
    through_origin = lagrange(windows["dt"], windows["chi2_np"], "origin")
    answers = {
        "χ²λ (the paper's)": result.tau,
        "χ²λ through the origin": windows["t1"][through_origin.position],
        "χ²np": result.tau_np,
        "most persistent date": result.persistent_dates["tau"][0],
        "change point": rivals.change_point(log_prices),
        "Phillips–Shi–Yu": rivals.psy_start(log_prices),
        "lowest price": np.argmin(log_prices),
    }
    errors = {rule: None if row is None else row - bubble.start for rule, row in answers.items()}
    return _design(seed, bubble) | errors


def planted_assessment(seed: int, resamples: int = RESAMPLES) -> dict[str, Any]:
    """The interval of `assess`, and a p-value, for a planted bubble."""
    bubble = simulate.planted(seed)
    result = find_inception(bubble.prices, threads=1)
    resampler = Resampler(result, seed, jobs=1, progress=False)
    first, last = interval_around(result, resampler.plausible_lengths(resamples))
    p_value = resampler.test(min(resamples, SURROGATES))[0]
    return _design(seed, bubble) | {"first": first, "last": last, "p_value": p_value}


def bubble_free_test(seed: int, surrogates: int = SURROGATES) -> dict[str, Any]:
    prices, kind = simulate.bubble_free(seed)
    resampler = Resampler(find_inception(prices, threads=1), seed, jobs=1, progress=False)
    return {"seed": seed, "kind": kind, "p_value": resampler.test(surrogates)[0]}


STUDIES: dict[str, tuple[Callable[[int], dict[str, Any]], int]] = {
    "rules": (rule_errors, 600),
    "planted": (planted_assessment, 240),
    "bubble_free": (bubble_free_test, 300),
}


def main() -> None:
    for name, (measure, series) in STUDIES.items():
        started = time.perf_counter()
        tasks = [partial(measure, seed) for seed in range(FIRST_SEED, FIRST_SEED + series)]
        rows = [row for _, row in workers.run(tasks, None, name)]
        store.save_table(f"montecarlo/{name}", pd.DataFrame(rows).sort_values("seed"), store.root())
        minutes = (time.perf_counter() - started) / 60
        print(f"data/montecarlo/{name}.csv: {series} series in {minutes:.1f} min", flush=True)


if __name__ == "__main__":
    main()
