"""The parts of run_notebooks.py. docs/reproducing.md says what each does."""
