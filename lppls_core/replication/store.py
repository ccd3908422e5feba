"""Where the notebooks keep their tables and figures: data/ and figures/ in a checkout."""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from ..atomic import write_text
from ..display import style


def root() -> Path:
    """The checkout that holds the working folder, or else the package."""
    for folder in (Path.cwd(), *Path.cwd().parents, Path(__file__).parents[2]):
        if (folder / "data" / "published.csv").exists():
            return folder
    raise ValueError("run this inside a checkout of the project: data/published.csv was not found")


def save_table(name: str, table: pd.DataFrame) -> None:
    text = table.to_csv(index=False, float_format="%.8g", lineterminator="\n")
    write_text(root() / "data" / f"{name}.csv", text)


def read_table(name: str) -> pd.DataFrame:
    """A saved table. Columns named like t1, t2, tc or tau are dates."""
    table = pd.read_csv(root() / "data" / f"{name}.csv")
    for column in table.filter(regex=r"^(t1|t2|tc|tau.*)$"):
        table[column] = pd.to_datetime(table[column], format="ISO8601")
    return table


def save_figure(name: str, figure: Figure) -> None:
    style.save(figure, root() / "figures" / f"{name}.png")
    figure.set_layout_engine(None)  # keep that layout: making it again would double the time
    style.save(figure, root() / "figures" / f"{name}.pdf")
    plt.close(figure)


def show(name: str, figure: Figure | None = None) -> Any:
    """Save the figure, if one is given, and return the saved picture for a notebook to display."""
    from IPython.display import Image

    if figure is not None:
        save_figure(name, figure)
    return Image((root() / "figures" / f"{name}.png").read_bytes())
