"""What earlier releases stored or called, in today's terms. A stored result keeps its answers."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..method.window_fits import WindowFits
from ..rules import rule_named
from ..rules.weighed import WeighedScan


def inception_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a pickled `Inception`."""
    if "choice" in fields:
        return fields
    # Release ff9b61f had private names for the scan's fields, and held the fits in a dict.
    fields = {name.removeprefix("_"): value for name, value in fields.items() if name != "_ranges"}
    if isinstance(fields["fits"], dict):
        fields["fits"] = WindowFits(**fields["fits"])
    protocol, rule = fields["protocol"], rule_named(fields["protocol"].rule)
    if scan := fields.get("starts"):  # release 78c4db8 weighed only the fits that passed the filter
        probability = np.zeros(len(scan.candidates))
        probability[scan.fits.valid[scan.candidates]] = scan.weights.probability
        vars(scan)["weights"] = replace(scan.weights, probability=probability)
    else:
        scan = WeighedScan(fields["sample"], fields["fits"], protocol, rule.MOST_STARTS)
    choice = rule(scan, fields["chosen"], fields["fit"])
    return fields | {"starts": scan, "choice": choice}


class Resampler:
    """The way in which the notebooks of release 78c4db8 ask for a p-value. Use `assess`."""

    def __init__(self, result: Any, seed: int, jobs: int | None, progress: bool) -> None:
        self.scan, self.seed = result.starts, seed

    def test(self, resamples: int) -> tuple[float, float, np.ndarray]:
        evidence = self.scan.test(self.seed, resamples)
        return evidence.p_value, evidence.statistic, evidence.surrogates
