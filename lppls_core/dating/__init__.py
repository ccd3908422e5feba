"""One series at one date: choose a `protocol`, find the `inception`, and make an `assessment`.

This folder may import `rules` and whatever that imports.
"""
