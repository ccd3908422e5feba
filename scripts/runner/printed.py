"""Compare text whose numbers were rounded for a reader: a figure's labels, a notebook's outputs."""

import re
from decimal import Decimal
from itertools import zip_longest

from .tolerances import RELATIVE

# A date or a number that stands alone, and is no part of a name or a path.
NUMBER = re.compile(r"(?<![\w./\\])(\d{4}-\d\d-\d\d|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?![\d/\\])")
FIRM_DIGITS = 2  # a number with no more digits than this must be printed exactly as it was


def _numbers(text: str) -> list[str]:
    return NUMBER.findall(text.replace("−", "-"))


def _same_number(new: str | None, old: str | None) -> bool:
    """Dates and counts must be equal. A value that hardly moves may yet round the other way."""
    if new == old:
        return True
    if not new or not old or "." not in new or "." not in old:
        return False
    _, digits, exponent = Decimal(old).as_tuple()
    last_digit = Decimal(10) ** exponent if len(digits) > FIRM_DIGITS else 0
    return abs(Decimal(new) - Decimal(old)) <= max(last_digit, RELATIVE * abs(float(old)))


def _first_change(new: str, old: str) -> str | None:
    for now, was in zip_longest(_numbers(new), _numbers(old)):
        if not _same_number(now, was):
            return f"{was or 'nothing'} is now {now or 'nothing'}"
    return None


def same_text(new: str, old: str) -> bool:
    """Whether the words are the same, and the numbers agree."""
    words, old_words = (NUMBER.sub("#", text.replace("−", "-")) for text in (new, old))
    return words == old_words and not _first_change(new, old)


def _text(cell) -> str:
    parts = []
    for output in cell.outputs:
        if output.get("name") == "stdout":
            parts.append(output.text)
        shown = output.get("data", {})
        parts.append(shown.get("text/markdown") or shown.get("text/plain", ""))
    return "\n".join(parts)


def _compared_cells(notebook) -> dict[int, object]:
    """The code cells by their numbers, less those whose outputs are declared to vary."""
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    return {
        number: cell
        for number, cell in enumerate(code, 1)
        if "nbval-ignore-output" not in cell.metadata.get("tags", [])
    }


def has_outputs(notebook) -> bool:
    return any(cell.outputs for cell in _compared_cells(notebook).values())


def differences(executed, stored) -> list[str]:
    """A line for each cell whose dates or numbers are not those in the stored notebook."""
    lines = []
    stored_cells = _compared_cells(stored)
    for number, cell in _compared_cells(executed).items():
        old = stored_cells[number]
        if cell.outputs and not old.outputs:
            lines.append(f"cell {number} has no stored output")
        elif change := _first_change(_text(cell), _text(old)):
            lines.append(f"cell {number}: {change}")
    return lines
