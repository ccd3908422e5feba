"""Every bubble in one series: find the peaks, then test and date the rise to each.

Read `peaks` and then `episodes`. `narrative` and `drawing` present the result, and both lead with
the episodes that `largest` picks.
"""
