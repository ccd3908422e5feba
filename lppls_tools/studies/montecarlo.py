"""Score the rules and the test on simulated prices: `make montecarlo`.

Name studies as arguments to run only those. Methods were developed on seeds below 1,000, and are
reported on the seeds from `FIRST_SEED`.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import softmax

from lppls_core.protocol import Protocol
from lppls_core.replication import store

from .. import workers
from ..evidence.posterior import ChangePointModel, Posterior, start_posterior, whitened
from ..inception import find_inception
from ..rules.result import Inception
from ..rules.spans import span_for
from ..rules.weighed import TAILS, compile_loops
from . import detection, histories, patterns, rivals, simulate
from .detection import Row

FIRST_SEED = 12_000
# The shares of the starts that are later than τ, and than each end of the interval.
SHARES = np.array([0.5, *TAILS[::-1]])


def contest(draw: Callable[[int], simulate.Planted], ages: tuple[float, float], seed: int) -> Row:
    """Each rule's error in observations (negative is early), and the two ends of each interval.

    The constant guess and the fixed interval ignore the prices: they are the middle and the central
    90% of ``ages``, which are shares of the series.
    """
    design = vars(draw(seed))
    prices = pd.Series(design.pop("prices"))
    critical = design.pop("tc", np.nan)
    result = find_inception(prices, None, Protocol.recommended(), threads=1)
    position_of = prices.index.get_loc
    t2 = len(prices) - 1

    trim = 0.02 if design.get("kind") == "young" else 0.1  # or the estimators could not get there
    answers = {rule: position_of(tau) for rule, tau in rivals.starts(result, trim).items()}
    earliest_start, latest_start = result.interval
    ends = {"first": position_of(earliest_start), "last": position_of(latest_start)}
    fixed = (t2 - t2 * np.quantile(ages, SHARES)).round().astype(int)
    for name, (tau, first, last) in ({"constant guess": fixed} | _reduced(result)).items():
        answers[name] = tau
        ends[f"first {name}"] = first
        ends[f"last {name}"] = last
    errors = {rule: tau - design["start"] for rule, tau in answers.items()}

    tc_range = result.tc_range if np.isfinite(critical) else None
    soonest, latest = tc_range or (np.nan, np.nan)
    ends |= {"soonest": soonest, "latest": latest, "critical": round(critical, 1)}
    p_value = float(f"{result.evidence.p_value:.3g}")
    return {"seed": seed} | design | errors | ends | {"p_value": p_value}


def _reduced(result: Inception) -> dict[str, np.ndarray]:
    """The positions of τ and of the interval's ends, with parts of the estimator left out."""
    y = result.starts.log_prices
    starts = len(y) - result.fits.n
    rows_per_year = result.starts.rows_per_year
    typical_age = span_for(result.prices.index)[1] / 3
    posteriors = {"without LPPLS": start_posterior(y, starts, typical_age, rows_per_year)}
    if rows_per_year:  # the dated series are the house prices
        crude = whitened(y, pd.Series(np.diff(y)).autocorr())
        # In these released names of columns, "momentum" is the returns' autocorrelation.
        for name, series in {"without momentum": y, "crude whitening": crude}.items():
            model = ChangePointModel(series, starts, typical_age, coarse=True)
            posteriors[name] = Posterior(softmax(model.log_joint()))
    positions = len(result.prices) - result.fits.n
    margins = result.protocol.step // 2 * np.array([0, -1, 1])
    return {name: positions[each.quantile(SHARES)] + margins for name, each in posteriors.items()}


def estimators(seed: int) -> Row:
    """The errors of `pyexuber`'s estimators, to check ours against. It is GPL, so no dependency."""
    try:
        import exuber
    except ImportError as error:
        raise ValueError("this study needs pyexuber: pip install pyexuber==0.1.0") from error
    bubble = simulate.realistic(seed)
    y = np.log(bubble.prices)
    start = bubble.start
    rows = np.arange(3, simulate.ROWS, 4)  # its search is too slow for every observation
    chosen = exuber.dating_hls(y[rows], 0.1)
    first_break = exuber.dating_pdc(y, trim=0.1).collapse
    return {"seed": seed, "bubble": bubble.bubble, "start": start, "model": chosen.model[0]} | {
        "pyexuber's HLS, any model": rows[int(chosen.origination[0]) - 1] - start,
        "pyexuber's PDC": int(first_break[0]) - start,
    }


USUAL = (200 / 1599, 1200 / 1599)
STUDIES: dict[str, tuple[Callable[[int], Row], int]] = {
    "contest": (partial(contest, simulate.realistic, USUAL), 2400),
    "unusual": (partial(contest, simulate.unusual, USUAL), 960),
    "housing": (partial(contest, simulate.housing, (0.15, 0.7)), 1080),
    "nominal": (partial(contest, partial(simulate.housing, inflation=0.03), (0.15, 0.7)), 360),
    "rules": (partial(contest, simulate.planted, (300 / 1599, 1200 / 1599)), 600),
    "estimators": (estimators, 160),
    **detection.STUDIES,
    **histories.STUDIES,
    **patterns.STUDIES,
}


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(STUDIES):
        sys.exit(f"error: no study is called {min(unknown)}; choose among {', '.join(STUDIES)}")
    compile_loops()
    for name in sys.argv[1:] or STUDIES:
        measure, series = STUDIES[name]
        started = time.perf_counter()
        tasks = [partial(measure, seed) for seed in range(FIRST_SEED, FIRST_SEED + series)]
        rows = [row for _, row in workers.run(tasks, None, name)]
        table = pd.DataFrame(rows).sort_values("seed")
        if name == "contest":  # notebook 08 of release 78c4db8 reads a retired method's column
            retired = store.read_table("montecarlo/contest")[["seed", "stands_out"]]
            table = table.merge(retired, how="left")
        store.save_table(f"montecarlo/{name}", table, store.root())
        minutes = (time.perf_counter() - started) / 60
        print(f"data/montecarlo/{name}.csv: {series} series in {minutes:.1f} min", flush=True)


if __name__ == "__main__":
    main()
