"""The rules that pick the study's dates, and that say with hindsight what followed them."""

import numpy as np
import pandas as pd

BOOM = 2  # a boom multiplies the price by at least this
CRASH = 0.4  # a crash, or a bust, takes at least this share of it
BEAR_MARKET = 0.2  # the fall that makes a high the next peak
FEWEST_OBSERVATIONS = 20  # before a date that is tested
FEWEST_FIRMS = 10  # in an industry that has a run-up


def years(count: int) -> pd.DateOffset:
    return pd.DateOffset(years=count)


def testable(prices: pd.Series) -> pd.DatetimeIndex:
    """The dates that have three years of prices, and enough observations, before them."""
    dates = prices.index[FEWEST_OBSERVATIONS:]
    return dates[dates >= prices.index[0] + years(3)]


def grid(prices: pd.Series, period: str) -> pd.DatetimeIndex:
    """The dates on which a market is tested: the last of each month ("M") or year ("Y").

    They begin once the market has three years of prices.
    """
    dates = testable(prices)
    return dates[~dates.to_period(period).duplicated(keep="last")]


def trailing_return(prices: pd.Series, span: int = 2) -> pd.Series:
    """On each date, the return over the last ``span`` years. NaN until there are so many."""
    return prices / prices.asof(prices.index - years(span)).to_numpy() - 1


def booms(prices: pd.Series) -> pd.DataFrame:
    """Find the booms and busts in a market, by a rule that was fixed before any was tested.

    Its peak is the highest price within two years on either side. It is at least twice the low of
    the three years before, and within three years the price is 40% lower.

    Parameters
    ----------
    prices
        Closes by date, at any sampling.

    Returns
    -------
    pandas.DataFrame
        Each peak ``t2``, the ``rise`` to it, where 1 is a doubling, and the ``fall`` after it, as a
        share of the peak.

    Examples
    --------
    >>> months = pd.date_range("2000", periods=71, freq="MS")
    >>> booms(pd.Series([1.0] * 40 + [3.0] + [1.5] * 30, months))
              t2  rise  fall
    0 2003-05-01   2.0   0.5
    """
    dates = testable(prices)
    dates = dates[dates + years(2) <= prices.index[-1]]
    # Only a high of the year before and the year after can be one of two years: a quick sieve.
    before = prices.rolling("365D").max()
    after = prices[::-1].rolling("365D").max()[::-1]
    highs = prices.index[(prices >= before) & (prices >= after)]
    found = []
    for date in dates.intersection(highs):
        if prices[date - years(2) : date + years(2)].idxmax() != date:
            continue
        multiple = prices[date] / prices[date - years(3) : date].min()
        fall = 1 - prices[date : date + years(3)].min() / prices[date]
        if multiple >= BOOM and fall >= CRASH:
            found.append((date, multiple - 1, fall))
    return pd.DataFrame(found, columns=["t2", "rise", "fall"])


def drawdowns(prices: pd.Series) -> pd.Series:
    """How far each price lies below the highest one so far, as a share of that high."""
    return 1 - prices / prices.cummax()


def outcome(prices: pd.Series, date: pd.Timestamp) -> dict[str, float]:
    """Whether the next two years held a ``crash`` and a ``loss``: 1, 0, or NaN if they are cut."""
    if date + years(2) > prices.index[-1]:
        return {"crash": np.nan, "loss": np.nan}
    ahead = prices[date : date + years(2)]
    return {
        "crash": float(drawdowns(ahead).max() >= CRASH),
        "loss": float(1 - ahead.min() / ahead.iloc[0] >= CRASH),
    }


def next_peak(prices: pd.Series, date: pd.Timestamp) -> pd.Timestamp:
    """The high from which prices next fall by 20%, which may be the date. NaT if they never do."""
    ahead = prices[date:]
    fallen = drawdowns(ahead) >= BEAR_MARKET
    return ahead[: fallen.idxmax()].idxmax() if fallen.any() else pd.NaT


def industry_run_ups(prices: pd.Series, market: pd.Series, firms: pd.Series) -> list[pd.Timestamp]:
    """The months in which an industry's run-ups are first seen, with no look-ahead."""
    two_years = trailing_return(prices)
    above_market = two_years - trailing_return(market).reindex(prices.index)
    five_years = trailing_return(prices, 5).fillna(prices / prices.iloc[0] - 1)
    large = (two_years >= 1) & (above_market >= 1) & (five_years >= 0.5)
    broad = firms.reindex(prices.index) >= FEWEST_FIRMS
    found: list[pd.Timestamp] = []
    for month in prices.index[large & broad]:
        if not found or month > found[-1] + years(2):
            found.append(month)
    return found


def block_shuffle(prices: pd.Series, rng: np.random.Generator, block: int = 21) -> pd.Series:
    """Made-up prices with the same dates and returns, whose blocks come in a random order."""
    returns = np.diff(np.log(prices.to_numpy()))
    blocks = np.split(returns, np.arange(block, len(returns), block))
    shuffled = np.concatenate([[0], *(blocks[k] for k in rng.permutation(len(blocks)))])
    return pd.Series(prices.iloc[0] * np.exp(shuffled.cumsum()), prices.index)
