"""Words and drawings, made from plain values.

A result calls these functions, and they never import a result. This folder may import `prices`.
"""
