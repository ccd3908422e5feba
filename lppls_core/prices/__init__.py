"""The three indices, and prices brought into one clean Series.

`indices`, `snapshots` and `downloads` fetch prices, `series` tidies them and cuts them at t2, and
`dates` reads and writes single dates. `zones` and `jumps` look for two common faults.
"""
