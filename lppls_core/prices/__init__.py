"""Files, downloads and data frames, brought into one clean Series of prices.

`reader` reads users' files, `indices`, `snapshots` and `yahoo` fetch prices, `series` tidies them
and cuts them at t2, and `dates` reads and writes single dates. This folder imports no other.
"""
