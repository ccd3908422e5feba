"""Measurements beyond the paper, as notebooks 08 and 09 call them."""
