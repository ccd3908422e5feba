"""The levels at which a p-value, or a q-value, counts as evidence of a bubble."""

SIGNIFICANT = 0.05  # the largest that is called evidence
STRONG = 0.01  # above this, the evidence is called weak
