"""The recipe for <release>.pickle. Run it in a checkout of that release, and never on a later one.

python store_results.py 23dd6dd.pickle

The prices are simulated. Beside each result lie its answers as plain values, as they were then.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import lppls_core as lc


def simulated_prices():
    drift = np.repeat([-0.002, 0.01], [60, 60])
    steps = drift + np.random.default_rng(0).normal(0, 0.005, len(drift))
    return pd.Series(100 * np.exp(steps.cumsum()), pd.bdate_range("2020-01-01", periods=120))


def protocols():
    found = {
        "stated": lc.Protocol.stated(longest=110, step=10),
        "published": lc.Protocol.published(150, count=9, filter=lc.Filter(relative_error=0.1)),
        "change point": lc.Protocol.stated(longest=110, step=10, rule="change_point"),
    }
    if hasattr(lc.Protocol, "recommended"):  # the first release has no such protocol
        found["recommended"] = lc.Protocol.recommended()
        found["filtered"] = lc.Protocol.recommended(step=5, filter=lc.Filter(relative_error=0.01))
    return found


def stored(protocol, package=lc):
    result = package.find_inception(simulated_prices(), None, protocol)
    assessment = lc.assess(result, resamples=19, jobs=1, progress=False)
    answers = {
        "result": result.to_dict(),
        "assessment": assessment.to_dict(),
        "stability": [str(tau) for tau in result.stability],
        "prediction": result.fit.predict(["2020-06-01", "2020-06-17"]).tolist(),
    }
    return {"protocol": protocol, "result": result, "assessment": assessment, "answers": answers}


def stored_history():
    """A boom and its bust, twice over."""
    drift = np.tile(np.repeat([0, 0.006, -0.01], [250, 150, 60]), 2)
    steps = drift + np.random.default_rng(0).normal(0, 0.01, len(drift))
    prices = pd.Series(100 * np.exp(steps.cumsum()), pd.bdate_range("2010-01-01", periods=920))
    history = lc.find_bubbles(prices, falling=True)
    return {"history": history, "answers": history.to_dict()}


if __name__ == "__main__":
    cases = {name: stored(protocol) for name, protocol in protocols().items()}
    if hasattr(lc, "find_bubbles"):  # the third release added it
        cases["history"] = stored_history()
    if Path("lppls_tools").is_dir():  # the fourth added the tools, with types of their own
        import lppls_tools as lt

        cases["tools"] = stored(lt.Protocol.stated(longest=110, step=10), lt)
        cases["lagrange"] = lc.lagrange([10, 20, 30, 40], [1.0, 1.1, 1.2, 3.0])
    Path(sys.argv[1]).write_bytes(pickle.dumps(cases))
