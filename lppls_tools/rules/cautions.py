"""The doubt about prices that the tools add to the core's cautions."""

import pandas as pd

from ..reader import describe_jumps


def jump_cautions(prices: pd.Series) -> dict[str, str]:
    """A caution named "jump", if these prices seem to hold a split or a bad price."""
    jumps = describe_jumps(prices)
    return {"jump": jumps[0].upper() + jumps[1:]} if jumps else {}
