"""The paper's own experiments and figures, as notebooks 01 to 06 call them."""
