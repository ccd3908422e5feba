"""How far a start date can be trusted: an interval, and a test against no bubble.

This folder may import `method` and whatever that imports.
"""
