"""Every bubble in one series: find the peaks, then test and date the rise to each.

Read `peaks` and then `episodes`. This folder may import `dating` and all that lies below it.
"""
