"""Statistics beyond the paper, on arrays alone: whether there is a bubble, and since when.

This folder may import `engine`.
"""
