"""What notebooks 01 to 06 repeat: the paper's series, printed values, figure layouts and tables."""
