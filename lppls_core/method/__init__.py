"""The paper's method. Read the modules in this order, which is the paper's:

1. `regularisation`: remove the trend λ from the costs of nested windows (section 2).
2. `model`: the LPPLS formula (section 4.1).
3. `protocol`: every choice that a scan depends on, with `filters` for admitting fits and `clock`
   for counting time.
4. `scan`: fit the model in every window, which gives `window_fits`. `fit` presents one of them.
5. `inception`: the start τ (section 4.2), with its `stability` and its `summary` in words.

Beyond the paper, `starts` presents the posterior of the recommended likelihood rule.

This folder may import `prices`, `engine`, `rules` and `display`.
"""
