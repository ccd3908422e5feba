"""The regression experiment of the paper's section 3, in three versions.

``"figure"`` is the appendix's script, with the scaling that Figure 1 shows. ``"text"`` is the
experiment that the text describes, and ``"appendix"`` is the text's method on the script's data.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import validation
from ..regularisation import SLOPES, trend

VERSIONS = ("text", "appendix", "figure")
SCALES = ("range", "maximum")
SMALLEST_WINDOW = 4


def simulate(version: str, runs: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """X, and a row of Y per run. The regime changes half-way.

    ``"text"`` has the data of section 3. The other two have those of the appendix's script.
    """
    in_text = validation.choice("version", version, VERSIONS) == "text"
    x = np.arange(-200.0, 2) if in_text else np.arange(200.0)
    slopes, noises = ((0.3, 0.6), (1, 1)) if in_text else ((0.5, 4), (50, 80))
    validation.whole_number("runs", runs, 2)
    noise = np.random.default_rng(seed).standard_normal((runs, len(x)))
    return x, np.repeat(slopes, len(x) // 2) * x + np.repeat(noises, len(x) // 2) * noise


def nested_rss(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """RSS of Y = βX on the last 1, 2, ... points of each row."""
    x, y = x[::-1], y[..., ::-1]
    return np.cumsum(y * y, axis=-1) - np.cumsum(x * y, axis=-1) ** 2 / np.cumsum(x * x)


@dataclass(frozen=True, eq=False)
class Experiment:
    """``costs[name]`` has a row per run and a column per window size. ``example`` is one Y."""

    version: str
    sizes: np.ndarray
    costs: dict[str, np.ndarray]
    example: np.ndarray

    @property
    def true_size(self) -> int:
        return len(self.example) // 2

    def curves(self) -> pd.DataFrame:
        """Each cost's mean and standard deviation over the runs, on a scale of 0 to 1."""
        table = {"N": self.sizes}
        for name, runs in self.costs.items():
            mean = runs.mean(axis=0)
            scaled = self.version == "figure"  # its runs come scaled
            floor = 0 if scaled else min(mean.min(), 0)  # only χ²λ can be negative
            span = 1 if scaled else mean.max() - floor
            table[name], table[f"{name}_sd"] = (mean - floor) / span, runs.std(axis=0) / span
        return pd.DataFrame(table)

    def summary(self) -> dict[str, object]:
        """Where each mean curve is lowest, how often one run finds the break, and four heights."""
        curves = self.curves().set_index("N")
        row: dict[str, object] = {"version": self.version, "true N": self.true_size}
        for name, symbol in (("chi2", "χ²"), ("chi2_np", "χ²np"), ("chi2_lambda", "χ²λ")):
            row[f"N at min {symbol}"] = curves[name].idxmin()
        for name, symbol in (("chi2_np", "χ²np"), ("chi2_lambda", "χ²λ")):
            errors = self.sizes[self.costs[name].argmin(axis=1)] - self.true_size
            row[f"runs within 5, {symbol}"] = np.mean(np.abs(errors) <= 5)
        row["χ² at N = 100"] = curves.loc[100, "chi2"]
        row["χ²np plateau"] = curves.loc[60:100, "chi2_np"].mean()
        row["χ²λ, longest"], row["χ²λ, shortest"] = curves["chi2_lambda"].iloc[[-1, 0]]
        return row


def run(
    version: str, runs: int = 20_000, seed: int = 0, slope: str = "intercept", scale: str = "range"
) -> Experiment:
    """Fit every window of every run, and take the Lagrange step in each run.

    Parameters
    ----------
    version
        ``"text"``, ``"appendix"`` or ``"figure"``, as this module's docstring describes.
    runs, seed
        The number of simulated series, and the seed of their noise.
    slope
        Whether the trend λ has an ``"intercept"`` or passes through the ``"origin"``. It does not
        apply to the ``"figure"`` version, whose script has a λ of its own.
    scale
        How the ``"figure"`` version scales each run before the runs are averaged. The script and
        the paper's caption divide by the ``"maximum"``. Figure 1 comes out only if each run is
        stretched over its ``"range"``, from 0 at its minimum to 1 at its maximum.

    Notes
    -----
    The model is Y = βX + ε. A window of N points has the costs χ² = RSS, χ²np = RSS / (N − 1) and
    χ²λ = χ²np − λN (equations 1 and 10 of the paper).

    References
    ----------
    Demos and Sornette (2017), arXiv:1707.07162, section 3 and the appendix.

    Examples
    --------
    >>> curves = run("appendix", runs=200).curves().set_index("N")
    >>> int(curves["chi2_lambda"].idxmin())  # the regime changes 100 points before the end
    100
    """
    validation.choice("slope", slope, SLOPES)
    validation.choice("scale", scale, SCALES)
    x, y = simulate(version, runs, seed)
    sizes = np.arange(SMALLEST_WINDOW, len(x) + 1)
    literal = version == "figure"
    end, n = (-1, sizes - 1) if literal else (None, sizes)  # the script leaves out the last point
    rss = nested_rss(x[:end], y[:, :end])[:, n - 1]
    chi2_np = rss / (n - 1)
    lam = trend(len(x) - sizes, chi2_np, "origin") if literal else trend(sizes, chi2_np, slope)
    costs = {"chi2": rss, "chi2_np": chi2_np, "chi2_lambda": chi2_np - lam[:, None] * n}
    for cost in costs.values() if literal else []:
        if scale == "range":
            cost -= cost.min(axis=1, keepdims=True)
        cost /= cost.max(axis=1, keepdims=True)
    return Experiment(version, sizes, costs, y[0])
