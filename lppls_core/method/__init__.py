"""The paper's method, and nothing else. Read the modules in this order, which is the paper's:

1. `regularisation`: remove the trend λ from the costs of nested windows (section 2).
2. `model`: the LPPLS formula (section 4.1).
3. `settings`: every choice that a scan depends on, with `filters` for admitting fits and `clock`
   for counting time.
4. `scan`: fit the model in every window, which gives `window_fits`, and find the start τ
   (section 4.2). `fit` presents one window's fit, and `stability` repeats the choice of τ.

This folder may import `prices` and `engine`.
"""
