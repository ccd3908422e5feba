"""Draw the Lagrange step by itself."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from .style import GREEN, RED, legend_below, styled


@styled
def costs_figure(dt: np.ndarray, chi2_lambda: np.ndarray, lam: float, best: float) -> Figure:
    """The Lagrange step on any model's costs, which differ by the trend λ dt."""
    figure, ax = plt.subplots()
    ax.plot(dt, chi2_lambda + lam * dt, "o", color=GREEN, markerfacecolor="none", label="χ²np")
    ax.plot(dt, chi2_lambda, "^", color=RED, markerfacecolor="none", label="χ²λ = χ²np − λ dt")
    ax.axvline(best, color=RED, linestyle="--", label=f"minimum of χ²λ, at {best:g}")
    ax.set(xlabel="window length dt", ylabel="cost", title=f"λ = {lam:.3g}")
    legend_below(figure, [ax], columns=3)
    return figure
