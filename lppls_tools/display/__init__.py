"""Words and drawings, made from plain values. A result calls these, and they never import it."""
