"""The regression experiment of the paper's section 3, in its three versions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import validation
from ..method.regularisation import trend

VERSIONS = ("text", "appendix", "figure")
SMALLEST_WINDOW = 4


def simulate(version: str, runs: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """X, and a row of Y per run. The regime changes half-way.

    ``"text"`` follows section 3, ``"appendix"`` the paper's script, and ``"figure"`` is the
    setting that comes nearest to its Figure 1.
    """
    validation.choice("version", version, VERSIONS)
    x = np.arange(-200.0, 2) if version == "text" else np.arange(200.0)
    slopes, noises = {
        "text": ((0.3, 0.6), (1, 1)),
        "appendix": ((0.5, 0.5 * 8), (10 * 5, 10 * 8)),
        "figure": ((0.3, 0.6), (5, 5)),
    }[version]
    noise = np.random.default_rng(seed).standard_normal(
        (validation.whole_number("runs", runs, 2), len(x))
    )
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
        """Each cost's mean and standard deviation over the runs, scaled so the mean fits [0, 1]."""
        table = {"N": self.sizes}
        for name, runs in self.costs.items():
            mean = runs.mean(axis=0)
            floor = min(mean.min(), 0)  # only χ²λ can be negative
            table[name] = (mean - floor) / (mean.max() - floor)
            table[f"{name}_sd"] = runs.std(axis=0) / (mean.max() - floor)
        return pd.DataFrame(table)

    def summary(self) -> dict[str, object]:
        curves = self.curves().set_index("N")
        row: dict[str, object] = {"version": self.version, "true N": self.true_size}
        for name, symbol in (("chi2", "χ²"), ("chi2_np", "χ²np"), ("chi2_lambda", "χ²λ")):
            row[f"N at min {symbol}"] = curves[name].idxmin()
        for name, symbol in (("chi2_np", "χ²np"), ("chi2_lambda", "χ²λ")):
            errors = self.sizes[self.costs[name].argmin(axis=1)] - self.true_size
            row[f"runs within 5, {symbol}"] = np.mean(np.abs(errors) <= 5)
        row["χ²np plateau"] = curves.loc[60:100, "chi2_np"].mean()
        row["χ²λ, longest"], row["χ²λ, shortest"] = curves["chi2_lambda"].iloc[[-1, 0]]
        return row


def run(version: str, runs: int = 20_000, seed: int = 0, slope: str = "intercept") -> Experiment:
    """Fit every window of every run, and take the Lagrange step in each run."""
    x, y = simulate(version, runs, seed)
    sizes = np.arange(SMALLEST_WINDOW, len(x) + 1)
    rss = nested_rss(x, y)[:, sizes - 1]
    normalised = rss / (sizes - 1)
    regularised = normalised - trend(sizes, normalised, slope)[:, None] * sizes
    costs = {"chi2": rss, "chi2_np": normalised, "chi2_lambda": regularised}
    return Experiment(version, sizes, costs, y[0])
