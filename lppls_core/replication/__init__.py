"""What notebooks 01 to 06 repeat: the paper's series, printed values, figure layouts and tables.

This folder may import any other but `cli` and `studies`.
"""
