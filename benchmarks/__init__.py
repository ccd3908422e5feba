"""Speed and fit quality. `make bench` runs them all; docs/benchmarks.md holds the figures."""
