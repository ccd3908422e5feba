"""What earlier releases stored or called, in today's terms. A stored result keeps its dates."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.cautions import price_cautions
from lppls_core.fit import Fit
from lppls_core.protocol import Protocol
from lppls_core.regularisation import Regularised, lagrange
from lppls_core.window_fits import WindowFits

from .rules import rule_named
from .rules.result import Inception
from .rules.weighed import WeighedScan

Settings = Protocol
Starts = WeighedScan  # the name under which release 78c4db8 pickled it


def member(result: Any, name: str) -> Any:
    """A member of the tools' results, which those of the core once had too."""
    if name == "choice":
        return Choice(result)
    if "_in_tools" not in vars(result):  # kept, so that the test is run only once
        vars(result)["_in_tools"] = Inception.of(result)
    return getattr(vars(result)["_in_tools"], name)


def restore(value: Any, stored: dict[str, Any]) -> None:
    """Fill an empty protocol, fit, Lagrange step or result from an earlier release's pickle."""
    if isinstance(value, Protocol):
        vars(value).update(vars(Protocol()) | stored)  # a newer field gets its default
        value.__post_init__()
    elif isinstance(value, Regularised):  # it kept no lengths but the best
        lengths = np.full(len(stored["costs"]), np.nan)
        lengths[stored["position"]] = stored["length"]
        vars(value).update(stored, lengths=lengths)
    elif "regularised" in stored:  # a result of release 609cdab
        lengths = stored["fits"].dt
        vars(value).update(stored, regularised=replace(stored["regularised"], lengths=lengths))
        value.__post_init__()
    else:
        # Release ff9b61f had private names for some fields.
        stored = {name.removeprefix("_"): field for name, field in stored.items()}
        vars(value).update(stored if isinstance(value, Fit) else _result_fields(value, stored))


def _result_fields(result: Any, stored: dict[str, Any]) -> dict[str, Any]:
    """The fields of a result from the first three releases. It also gets its rule's class."""
    fits = stored["fits"]
    if isinstance(fits, dict):  # release ff9b61f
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
    kept = ("tau", "t2", "lam", "windows", "fit", "chosen", "sample", "protocol", "prices")
    made = {"fits": fits, "regularised": regularised, "starts": scan}
    return {name: stored[name] for name in kept} | made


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


def jump_cautions(prices: pd.Series) -> dict[str, str]:
    """A part of `price_cautions` that release 609cdab kept apart."""
    found = price_cautions(prices, prices.index)
    return {"jump": found["jump"]} if "jump" in found else {}
