"""Wild-bootstrap samples of a steady market, and a p-value from their statistics.

The equation numbers are those of docs/evidence.md.
"""

from collections.abc import Iterator

import numpy as np

from .noise import MAX_AUTOCORRELATION, SteadyMarket

# Returns drawn at a time, few enough to stay in the processor's cache. It also sets the order of
# the random numbers, so another value would give other samples for the same seed.
BATCH = 20_000
FORGOTTEN = 1e-6  # a shock is no longer carried over once it has decayed to this share
TAIL_ONE_IN = 20  # p-values below one in so many come from the fitted tail
TIE = 1e-9  # statistics that are this close count as equal
MAX_TAIL_EXPONENT = 200  # keeps a p-value above zero


def wild_bootstrap(
    market: SteadyMarket, count: int, rng: np.random.Generator, least_autocorrelation: float
) -> Iterator[np.ndarray]:
    """So many samples of the market's n returns (16), in batches of shape (samples, n).

    Every shock keeps its size and its date and gets a random sign, so that volatility clusters just
    as it does in the data. Each sample has the same weighted mean return as the data.
    """
    adjusted = market.returns - market.season
    shocks = np.append(adjusted[0] - adjusted.mean(), market.shocks)
    shares = market.weights / market.weights.sum()
    mean_return = adjusted[1:] @ shares
    batch = BATCH // (len(shocks) + 1) + 1
    for done in range(0, count, batch):
        size = min(batch, count - done)
        autocorrelations = draw_autocorrelations(market, size, rng, least_autocorrelation)
        signs = 1 - 2 * rng.integers(2, size=(size, len(shocks)), dtype=np.int8)
        samples = autoregression(signs * shocks, autocorrelations)
        drifts = mean_return - samples[:, 1:] @ shares
        samples += drifts[:, None]
        samples += market.season
        yield samples


def draw_autocorrelations(
    market: SteadyMarket, count: int, rng: np.random.Generator, least: float
) -> np.ndarray:
    """Values of ρ that the data allow (15), given the bias and the error of its estimate."""
    m = len(market.shocks)
    estimate = market.autocorrelation
    shortfall = (1 + 3 * estimate) / m  # least squares underestimates ρ by about this much
    standard_error = np.sqrt((1 - estimate**2) / m)
    drawn = rng.normal(estimate + shortfall, standard_error, count)
    return np.clip(drawn, least, MAX_AUTOCORRELATION)


def autoregression(shocks: np.ndarray, autocorrelations: np.ndarray) -> np.ndarray:
    """u[t] = ρ u[t−1] + shock[t] for each row of shocks, with its own ρ. It overwrites the shocks.

    A loop over t would be slow. Each pass here doubles the number of past shocks that u includes.
    """
    u = shocks
    lag = 1
    decay = autocorrelations[:, None]  # ρ to the power of the lag
    while lag < u.shape[1] and np.abs(decay).max() > FORGOTTEN:
        u[:, lag:] += decay * u[:, :-lag]
        lag *= 2
        decay = decay**2
    return u


def p_value(observed: float, resampled: np.ndarray, least_scale: float) -> float:
    """The p-value of the observed statistic, among those of the bootstrap samples.

    Down to 5% it is the share that are at least as large (17). Counting cannot go much further, so
    from there it follows an exponential tail (18), whose scale is fitted to the largest tenth and
    is at least ``least_scale``.
    """
    total = len(resampled) + 1
    rank = 1 + np.sum(resampled >= observed - TIE)
    in_tail = total // TAIL_ONE_IN
    descending = np.sort(resampled)[::-1]
    if rank > in_tail or np.isinf(descending[2 * in_tail]):
        return float(rank / total)
    mean_excess = np.mean(descending[: 2 * in_tail] - descending[2 * in_tail])
    scale = max(mean_excess, least_scale)
    exponent = (observed - descending[in_tail - 1]) / scale
    return float(in_tail / total * np.exp(-min(exponent, MAX_TAIL_EXPONENT)))
