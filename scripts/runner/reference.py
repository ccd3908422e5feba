"""data/reference/NN.json: what stands behind a notebook's committed results. --accept writes it.

It holds the fingerprints of the prices, a sketch of each figure, and the checksum of each figure's
file. So a figure can be compared even if its file was deleted, and a damaged file is noticed.
"""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lppls_core.atomic import write_text

from .sketches import Mark

FOLDER = Path("data", "reference")


@dataclass(frozen=True)
class Reference:
    prices: dict[str, str] = field(default_factory=dict)  # by index
    checksums: dict[str, str] = field(default_factory=dict)  # by path
    sketches: dict[str, list[Mark]] = field(default_factory=dict)  # by figure


def file(number: str) -> Path:
    return FOLDER / f"{number}.json"


def read(root: Path, number: str) -> Reference | None:
    """None if the file is missing or damaged."""
    try:
        stored = json.loads((root / file(number)).read_bytes())
        sketches = {
            name: [(words, numbers) for words, numbers in marks]
            for name, marks in stored["sketches"].items()
        }
        return Reference(dict(stored["prices"]), dict(stored["checksums"]), sketches)
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return None


def write(root: Path, number: str, reference: Reference) -> None:
    text = json.dumps(asdict(reference), ensure_ascii=False, indent=1, sort_keys=True)
    a_mark_to_a_line = re.sub(r'\[\n +(".*"),\n +(".*")\n +\]', r"[\1, \2]", text)
    write_text(root / file(number), a_mark_to_a_line + "\n")
