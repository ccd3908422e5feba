"""The doubts that the scanned prices raise, whatever rule dates them."""

import numpy as np
import pandas as pd

from ..prices.dates import label_text, long_gaps, steps
from ..prices.reader.headers import holds_logarithms

STALE = 10  # so many equal prices in a row are no coincidence


def price_cautions(scanned: pd.Series, dates: pd.Index) -> dict[str, str]:
    """The doubts that the scanned prices raise. ``dates`` are those of the rows with a price."""
    found = {}
    name = str(scanned.attrs.get("column"))
    if holds_logarithms(scanned):
        found["log prices"] = (
            f"The name {name!r} suggests logarithms, but prices are expected: "
            "if so, pass their exponential."
        )
    if len(gaps := long_gaps(dates)):
        k = gaps[np.argmax(steps(dates)[gaps])]
        found["long gap"] = (
            f"The scan spans a long gap: there is no price between {label_text(dates[k])} and "
            f"{label_text(dates[k + 1])}. Rows on its two sides may not belong together."
        )
    known = scanned.dropna().to_numpy()
    if (stale := int(np.argmax(known[::-1] != known[-1]))) >= STALE:
        found["stale"] = (
            f"The last {stale} prices are identical, as when trading has stopped. "
            "Set t2 before them."
        )
    if missing := int(scanned.isna().sum()):
        found["missing"] = f"Rows with a missing price were left out: {missing}."
    return found
