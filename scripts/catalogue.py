"""Read notebooks/notebooks.toml, which says what each notebook needs and makes."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from runner import results

from lppls_core.replication import store

FILE = "notebooks/notebooks.toml"


@dataclass(frozen=True)
class Notebook:
    path: Path
    target: str | None = None
    needs: Sequence[str] = ()
    uses: Sequence[str] = ()
    tables: Sequence[str] = ()
    figures: Sequence[str] = ()
    small: str = ""

    @property
    def indices(self) -> set[str]:
        return {*self.needs, *self.uses}

    @property
    def table_files(self) -> list[Path]:
        return [Path("data", f"{name}.csv") for name in self.tables]

    @property
    def owned(self) -> set[Path]:
        """Its tables and figures, by their paths within the project."""
        return set(self.table_files).union(*map(store.figure_files, self.figures))

    def faults(self, folder: Path, all_prices: bool = True) -> list[str]:
        """How the files that a run saved in ``folder`` depart from those that it owns.

        Without all its prices, it may leave a figure undrawn.
        """
        saved = set(results.saved_files(folder))
        excused = set() if all_prices else self.owned - set(self.table_files)
        lacking, extra = sorted(self.owned - saved - excused), sorted(saved - self.owned)
        return [f"did not save {file.as_posix()}" for file in lacking] + [
            f"saved {file.as_posix()}, which {FILE} does not list" for file in extra
        ]


def read(root: Path) -> dict[str, Notebook]:
    """The notebooks by number."""
    try:
        entries = tomllib.loads((root / FILE).read_text(encoding="utf-8"))
    except ValueError as error:
        raise ValueError(f"{FILE} cannot be read: {error}") from None
    notebooks = {}
    for number, entry in entries.items():
        found = list(root.glob(f"notebooks/{number}_*.ipynb"))
        if len(found) != 1:
            raise ValueError(f"notebooks/ has {len(found)} notebooks numbered {number}, not one")
        try:
            notebooks[number] = Notebook(found[0], **entry)
        except TypeError as error:
            raise ValueError(f"[{number}] in {FILE}: {error}") from None
    return notebooks


def select(notebooks: dict[str, Notebook], words: list[str]) -> list[str]:
    """The numbers that these numbers and make targets stand for."""
    numbers = []
    for word in words:
        if not (found := [n for n, each in notebooks.items() if word in (n, each.target)]):
            raise ValueError(f"{FILE} has no notebook and no target {word}")
        numbers += found
    return list(dict.fromkeys(numbers))
