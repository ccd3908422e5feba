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

HERE = Path(__file__).parent  # it holds what we read off the paper: published.csv and curves.csv
IN_ARTICLE = ("curves", "longest_window", "error_by_age", "lambda_volatility")  # of our own figures


class NotStored(FileNotFoundError, ValueError):
    """A table or figure of the repository is out of reach."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows these lines in place of a traceback."""
        return [str(self)]


def _checkouts(*folders: Path) -> list[Path]:
    return [folder for folder in folders if (folder / "data" / "published.csv").exists()]


def home() -> Path:
    """The checkout that holds the working folder, or else the working folder itself."""
    return next(iter(_checkouts(Path.cwd(), *Path.cwd().parents)), Path.cwd())


def root() -> Path:
    """The checkout that holds the working folder, or else the one that holds the package."""
    if found := _checkouts(home(), HERE.parents[1]):
        return found[0]
    raise NotStored("This needs the repository's stored studies, so run it inside a checkout.")


def results() -> Path:
    """The folder in which tables and figures are saved."""
    return Path(os.environ.get("LPPLS_RESULTS") or home() / "build" / "trials")


def _say_saved(*files: Path) -> None:
    """Name these files of `results`, from `home` if they lie under it."""
    folder = results().relative_to(home()) if results().is_relative_to(home()) else results()
    print("Saved", " and ".join((folder / file).as_posix() for file in files))


def note_changes(**parameters: tuple[Any, Any]) -> None:
    """Say whether a notebook's text, which cannot follow its parameters, describes this run.

    Parameters
    ----------
    **parameters
        Under each parameter's name, its value and then its default.

    Examples
    --------
    >>> note_changes(runs=(500, 20_000), seed=(0, 0))
    NOTE: you changed runs. The outputs follow your values, but the text describes the defaults.
    """
    changed = ", ".join(name for name, (value, default) in parameters.items() if value != default)
    notice = "The outputs follow your values, but the text describes the defaults."
    print(f"NOTE: you changed {changed}. {notice}" if changed else "Parameters: the defaults.")


def save_table(name: str, table: pd.DataFrame, folder: Path | None = None) -> None:
    """Write data/<name>.csv, without the table's index.

    Parameters
    ----------
    name
        Such as ``"panels/sp500_published"``.
    table
        Its numbers are written with eight digits.
    folder
        Where data/ lies. By default that is `results`, and a printed line then names the file.
    """
    file = Path("data", f"{name}.csv")
    text = table.to_csv(index=False, float_format="%.8g", lineterminator="\n")
    write_text((folder or results()) / file, text)
    if folder is None:
        _say_saved(file)


def read_table(name: str) -> pd.DataFrame:
    """A committed table, or else one just saved. Columns named like t1, t2, tc or tau are dates.

    Parameters
    ----------
    name
        Its path under data/, without ``.csv``. Two tables come with the package, and so need no
        checkout: ``"published"`` has the paper's inputs and printed values, and ``"curves"`` has
        the cost curves that we measured in its drawings.

    Examples
    --------
    >>> read_table("published").loc[4, ["series", "t2", "longest_days"]].to_dict()
    {'series': 'sp500', 't2': Timestamp('1987-07-15 00:00:00'), 'longest_days': 1200}
    """
    folders = [*_checkouts(home(), HERE.parents[1]), results(), *home().glob("build/run/*/")]
    paths = [*(folder / "data" / f"{name}.csv" for folder in folders), HERE / f"{name}.csv"]
    if (path := next(filter(Path.exists, paths), None)) is None:
        raise NotStored(f"{root() / 'data' / name}.csv is missing. `git restore data` restores it.")
    try:
        if not path.read_bytes().endswith(b"\n"):
            raise ValueError("its last row is cut short")
        table = pd.read_csv(path)
        for column in table.filter(regex=r"^(t1|t2|tc|tau.*)$"):
            table[column] = pd.to_datetime(table[column], format="ISO8601")
    except ValueError as error:
        raise ValueError(f"{path} is damaged ({error}). Try `git restore {path}`.") from None
    return table


def figure_files(name: str) -> list[Path]:
    """A PNG, and a PDF for the article. The paper's figures, figure1_... and so on, lie apart."""
    the_papers = name.startswith("figure")
    picture = Path("figures" if the_papers else "figures/studies", f"{name}.png")
    return [picture, picture.with_suffix(".pdf")] if the_papers or name in IN_ARTICLE else [picture]


def save_figure(name: str, figure: "Figure") -> None:
    """Write the `figure_files` under `results`, say where they are, and close the figure."""
    import matplotlib.pyplot as plt  # only now, so that reading a table stays quick

    from ..display import style

    for file in figure_files(name):
        style.save(figure, results() / file)
        with plt.rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)  # keep that layout: making it again doubles the time
    plt.close(figure)
    _say_saved(*figure_files(name))


def show(name: str, figure: "Figure | None" = None) -> Any:
    """Save a figure, and return its picture for a notebook to display.

    Parameters
    ----------
    name
        The name of its files, without a suffix.
    figure
        Without one, the committed picture of that name is returned, and a printed line says so.
    """
    from IPython.display import Image, Markdown

    picture = figure_files(name)[0]
    if figure is None and not (root() / picture).exists():
        return Markdown(f"{picture.as_posix()} is missing. `git restore figures` brings it back.")
    if figure is None:
        print(f"This is the stored {picture.as_posix()}, which this run did not draw.")
        return Image((root() / picture).read_bytes())
    save_figure(name, figure)
    return Image((results() / picture).read_bytes())
