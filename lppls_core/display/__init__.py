"""Words and drawings. A result calls these functions, and they never import a result."""
