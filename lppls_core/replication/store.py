"""Where the notebooks read the committed tables, and where they save their own results.

A notebook never writes to data/ or figures/, so that trying things replaces nothing. It saves to
build/trials/, or to the folder that ``LPPLS_RESULTS`` names. `make figures` compares what was saved
with the committed results before it copies any.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..atomic import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def root() -> Path:
    """The checkout that holds the working folder, or else the package."""
    for folder in (Path.cwd(), *Path.cwd().parents, Path(__file__).parents[2]):
        if (folder / "data" / "published.csv").exists():
            return folder
    raise ValueError("run this inside a checkout of the project: data/published.csv was not found")


def results() -> Path:
    return Path(os.environ.get("LPPLS_RESULTS") or root() / "build" / "trials")


def save_table(name: str, table: pd.DataFrame, folder: Path | None = None) -> None:
    """Write data/<name>.csv under ``folder``, by default `results`."""
    text = table.to_csv(index=False, float_format="%.8g", lineterminator="\n")
    write_text((folder or results()) / "data" / f"{name}.csv", text)


def read_table(name: str) -> pd.DataFrame:
    """A committed table, or else one just saved. Columns named like t1, t2, tc or tau are dates."""
    folders = [root(), results(), *root().glob("build/run/*/")]
    paths = [folder / "data" / f"{name}.csv" for folder in folders]
    table = pd.read_csv(next((path for path in paths if path.exists()), paths[0]))
    for column in table.filter(regex=r"^(t1|t2|tc|tau.*)$"):
        table[column] = pd.to_datetime(table[column], format="ISO8601")
    return table


def figure_files(name: str) -> list[Path]:
    """A PNG. The paper's figures, figure1_... to figure6_..., lie apart and have a PDF too."""
    if name.startswith("figure"):
        return [Path("figures", f"{name}.png"), Path("figures", f"{name}.pdf")]
    return [Path("figures", "studies", f"{name}.png")]


def save_figure(name: str, figure: "Figure") -> None:
    import matplotlib.pyplot as plt  # only now, so that reading a table stays quick

    from ..display import style

    for file in figure_files(name):
        style.save(figure, results() / file)
        with plt.rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)  # keep that layout: making it again doubles the time
    plt.close(figure)


def show(name: str, figure: "Figure | None" = None) -> Any:
    """Save a figure and return its picture to display, or return the committed picture."""
    from IPython.display import Image

    picture = figure_files(name)[0]
    if figure is None:
        return Image((root() / picture).read_bytes())
    save_figure(name, figure)
    return Image((results() / picture).read_bytes())
