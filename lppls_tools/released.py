"""What earlier releases stored or called, in today's terms. A stored result keeps its dates."""

from dataclasses import replace
from typing import Any

import numpy as np

from lppls_core.protocol import Protocol
from lppls_core.regularisation import lagrange
from lppls_core.window_fits import WindowFits

from .rules import rule_named
from .rules.weighed import WeighedScan

Settings = Protocol
Starts = WeighedScan  # the name under which release 78c4db8 pickled it


def restore(result: Any, stored: dict[str, Any]) -> None:
    """Make an empty ``result`` the one that an earlier release pickled with these fields."""
    # Release ff9b61f had private names for the scan's fields, and held the fits in a dict.
    stored = {name.removeprefix("_"): value for name, value in stored.items()}
    fits = stored["fits"]
    if isinstance(fits, dict):
        fits = WindowFits(**fits)
    protocol = stored["protocol"]
    rule = rule_named(protocol.rule)
    scan = stored.get("starts")
    if scan is None:
        scan = WeighedScan(stored["sample"], fits, protocol, rule.MOST_STARTS)
    elif "choice" not in stored:  # release 78c4db8 weighed only the fits that passed the filter
        probability = np.zeros(len(scan.candidates))
        probability[fits.valid[scan.candidates]] = scan.weights.probability
        vars(scan)["weights"] = replace(scan.weights, probability=probability)
    regularised = replace(lagrange(fits.dt, fits.valid_costs, protocol.slope), lam=stored["lam"])

    object.__setattr__(result, "__class__", rule)
    kept = ("fit", "chosen", "sample", "protocol", "prices", "windows")
    vars(result).update({name: stored[name] for name in kept})
    vars(result).update(fits=fits, regularised=regularised, starts=scan)


class Choice:
    """``result.choice`` of release 23dd6dd. The result itself now offers all of this."""

    def __init__(self, result: Any) -> None:
        self.result = result
        self.scan = result.starts
        self.window = result.chosen
        self.fit = result.fit
        self.ranges = result.ranges
        self.pattern = result.pattern
        self.lines = result.lines
        self.to_dict = result.to_dict

    def answer(self) -> str:
        return self.result.answer

    def cautions(self) -> dict[str, str]:
        return self.result.cautions_by_name


# That release pickled each result's choice under its rule's name. `restore` has no need of it.
Lagrange = Likelihood = ChangePoint = LowestPrice = Choice


class Resampler:
    """The way in which the notebooks of release 78c4db8 ask for a p-value. Use `assess`."""

    def __init__(self, result: Any, seed: int, jobs: int | None, progress: bool) -> None:
        self.scan = result.starts
        self.seed = seed

    def test(self, resamples: int) -> tuple[float, float, np.ndarray]:
        evidence = self.scan.test(self.seed, resamples)
        return evidence.p_value, evidence.statistic, evidence.surrogates
