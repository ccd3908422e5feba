"""Check the figures that a notebook's text quotes, and leave its wording free."""

import re
from functools import cache
from pathlib import Path

import nbformat

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


@cache
def cells(number):
    return nbformat.read(next(NOTEBOOKS.glob(f"{number}_*.ipynb")), 4).cells


def quotes(number, topic, *figures):
    """A paragraph that mentions the topic must hold these figures, whole and in this order."""
    whole = [rf"(?<![\w.−]){re.escape(str(figure))}(?!\w|\.\d)" for figure in figures]
    texts = [cell.source for cell in cells(number) if cell.cell_type == "markdown"]
    paragraphs = [part for text in texts for part in re.split(r"\n\n|\n- ", text) if topic in part]
    found = any(re.search(".*".join(whole), paragraph, re.I) for paragraph in paragraphs)
    assert found, f"no paragraph of notebook {number} on {topic!r} quotes {figures}"
