"""Measurements beyond the paper, for notebooks 08 and 09. They may import any folder but `cli`."""
