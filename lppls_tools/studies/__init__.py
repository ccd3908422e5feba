"""Measurements beyond the paper, for notebooks 08 to 12. They may import any folder but `cli`."""
