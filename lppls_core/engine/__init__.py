"""The compiled search for the best LPPLS fit in every one of a set of nested windows.

`search` drives the steps: `grid` finds the basins, `polish` descends to their floors, and `comb`
looks between the rows where tc may precede t2. The engine sees only arrays. Time runs backwards
from t2 as ``age = t2 - t``, so that every window is a prefix of the same arrays, and the critical
time is ``lead = tc - t2``. It imports nothing else from the package.
"""

NEAREST = 1e-8  # |tc − t| is held at or above this, so that its logarithm exists
