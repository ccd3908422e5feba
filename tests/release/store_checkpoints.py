"""The recipe for checkpoint_<release>_*.json. Run it on that release, and never on a later one.

PYTHONPATH=<a checkout of 23dd6dd> python store_checkpoints.py 23dd6dd
"""

import contextlib
import sys
from pathlib import Path

import lppls_core as lc
from lppls_core.monitoring import timeline

START, END = "2007-05-24", "2007-06-01"


def pair(sp500, rows):
    """Two series, for a run with the default start. The second lacks a price."""
    first = sp500.iloc[:rows]
    return {"a": first, "b": (1e6 / first).mask(first.index == first.index[700])}


def main(release):
    prices = lc.load_index("sp500")
    protocols = {
        "stated": lc.Protocol.stated(),
        "published": lc.Protocol.published(900),
        "recommended": lc.Protocol.recommended(),
        "recommended_60": lc.Protocol.recommended(longest=60),
    }
    for name, protocol in protocols.items():
        file = Path(__file__).with_name(f"checkpoint_{release}_{name}.json")
        lc.monitor(prices, START, END, protocol=protocol, checkpoint=file, jobs=1)

    observe = timeline._observe

    def stop_at_the_last_task(name, past, dates, *protocols):
        if name == "b" and len(dates) == 1:
            raise KeyboardInterrupt
        return observe(name, past, dates, *protocols)

    if release == "78c4db8":
        timeline._observe = stop_at_the_last_task
        with contextlib.suppress(KeyboardInterrupt):
            file = Path(__file__).with_name(f"checkpoint_{release}_interrupted.json")
            lc.monitor(pair(prices, 774), checkpoint=file, jobs=1)


if __name__ == "__main__":
    main(sys.argv[1])
