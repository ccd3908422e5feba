"""The test for a bubble on real markets. data/markets/README.md defines every term.

`readings` holds what was known on a date, and `episodes` the rules that pick dates and say what
followed. `tables` applies both to the prices of `sources`. Notebook 12 judges those tables with
`scoring` and `bootstrap`, and draws them with `charts`.
"""
