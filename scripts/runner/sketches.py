"""What a figure shows, in a form that does not depend on fonts or on Matplotlib's version.

A sketch lists the figure's marks. Each is a pair: words, which give its panel, kind, colour and
label, and numbers, which give its positions as shares of the panel's width and height. A long run
of numbers is kept as the least, mean and greatest of each of a few stretches. Whatever Matplotlib
chooses by the size of the type is left out: the layout, the legend's place and automatic ticks.
"""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.category import StrCategoryLocator
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import FixedLocator

from .printed import same_text

TOLERANCE = 0.002  # of a panel's width or height, which is about a pixel
STRETCHES = 12
VISIBLE = (-0.05, 1.05)  # how far outside its panel a curve has run makes no difference
LIMITS = "the range of"

Mark = tuple[str, str]


def file(name: str) -> Path:
    """Where a run's folder keeps the sketch of this figure."""
    return Path("sketches", f"{name}.json")


def _summary(values) -> str:
    values = np.ma.masked_invalid(values).compressed().clip(*VISIBLE)
    if len(values) > 3 * STRETCHES:
        parts = np.array_split(values, STRETCHES)
        values = [value for part in parts for value in (part.min(), part.mean(), part.max())]
    return " ".join(f"{round(value, 4) + 0.0:g}" for value in values)


def _positions(ax: Axes, transform, points) -> str:
    points = np.ma.filled(np.ma.asarray(points, dtype=float), np.nan).reshape(-1, 2)
    with np.errstate(all="ignore"):
        shares = ax.transAxes.inverted().transform(transform.transform(points))
    shares = shares[np.isfinite(shares).all(axis=1)]
    return f"{_summary(shares[:, 0])} {_summary(shares[:, 1])}"


def _outline(ax: Axes, transform, path) -> str:
    """A shape's two corners, as versions of Matplotlib list its vertices in different orders."""
    corners = path.get_extents()
    with np.errstate(all="ignore"):
        shares = ax.transAxes.inverted().transform(transform.transform(corners.get_points()))
    return _summary(np.sort(shares, axis=0).T)


def _named(kind: str, artist, *looks: str) -> str:
    label = str(artist.get_label() or "_")
    words = " ".join([kind, *looks])
    return words if label.startswith("_") else f"{words} '{label}'"


def _colours(colours) -> str:
    return "/".join(dict.fromkeys(to_hex(colour, keep_alpha=True) for colour in colours)) or "none"


def _words(text) -> str:
    return " ".join(text.get_text().split()) if text.get_visible() else ""


def _axis_marks(ax: Axes) -> Iterator[Mark]:
    for side in ("left", "center", "right") if isinstance(ax, Axes) else ():  # not a second axis
        if title := " ".join(ax.get_title(side).split()):
            yield f"the title '{title}'", ""
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        limits = axis.get_transform().transform(axis.get_view_interval())
        words = f"{LIMITS} the {axis.get_scale()} {name} axis '{_words(axis.label)}'"
        yield words, " ".join(f"{limit:.8g}" for limit in limits)
        if isinstance(axis.get_major_locator(), FixedLocator | StrCategoryLocator):
            ticks = axis.get_majorticklocs()
            labels = axis.get_major_formatter().format_ticks(ticks)
            shares = (axis.get_transform().transform(ticks) - limits[0]) / np.diff(limits)
            yield f"the {name} ticks {' | '.join(map(str, labels))}", _summary(shares)


def _data_marks(ax: Axes) -> Iterator[Mark]:
    for line in filter(_shown, ax.lines):
        colour = to_hex(line.get_color())
        words = _named("a line", line, colour, line.get_linestyle(), str(line.get_marker()))
        yield words, _positions(ax, line.get_transform(), line.get_xydata())
    for patch in filter(_shown, ax.patches):
        words = _named("a shape", patch, _colours([patch.get_facecolor()]))
        yield words, _outline(ax, patch.get_transform(), patch.get_path())
    for group in filter(_shown, ax.collections):
        if group.get_offset_transform().contains_branch(ax.transData):  # as in a scatter plot
            numbers = _positions(ax, group.get_offset_transform(), group.get_offsets())
        else:
            vertices = np.concatenate([np.empty((0, 2)), *(p.vertices for p in group.get_paths())])
            numbers = _positions(ax, group.get_transform(), vertices)
        if group.get_array() is None:
            colours = _colours([*group.get_facecolor(), *group.get_edgecolor()])
            yield _named("a set of marks", group, colours), numbers
        else:
            shades = _summary(group.norm(group.get_array()))
            yield _named("a set of marks", group, group.get_cmap().name), f"{numbers} {shades}"
    for image in filter(_shown, ax.images):
        corners = _positions(ax, image.get_transform(), np.reshape(image.get_extent(), (2, 2)).T)
        shades = _summary(image.norm(image.get_array()))
        yield f"an image {image.get_cmap().name}", f"{corners} {shades}"
    for text in filter(_words, ax.texts):
        if not isinstance(text, Annotation):
            numbers = _positions(ax, text.get_transform(), text.get_unitless_position())
        elif text.xycoords == "data":
            point = ax.convert_xunits(text.xy[0]), ax.convert_yunits(text.xy[1])
            numbers = _positions(ax, ax.transData, np.ravel(point))
        else:
            numbers = ""
        yield f"the text '{_words(text)}'", numbers


def _shown(artist) -> bool:
    return artist.get_visible() and artist.get_alpha() != 0


def _legend_marks(legends) -> Iterator[Mark]:
    for legend in filter(None, legends):
        yield f"the legend {' | '.join(map(_words, legend.get_texts()))}", ""


def _panels(axes: list[Axes]) -> Iterator[Axes]:
    for ax in filter(_shown, axes):
        yield ax
        yield from _panels(ax.child_axes)


def sketch(figure: Figure) -> list[Mark]:
    """The marks of a figure that has been drawn."""
    marks = []
    for part in (figure, *figure.subfigs):
        marks += [(f"the text '{_words(text)}'", "") for text in filter(_words, part.texts)]
        marks += _legend_marks(part.legends)
    for number, ax in enumerate(_panels(figure.axes), 1):
        if ax.get_label() != "<colorbar>":
            own = [*_axis_marks(ax), *_data_marks(ax), *_legend_marks([ax.get_legend()])]
            marks += [(f"panel {number}, {words}", numbers) for words, numbers in own]
    return marks


def _same_place(words: str, new: str, old: str) -> bool:
    now, was = (np.array(numbers.split(), dtype=float) for numbers in (new, old))
    size = np.ptp(was) if words.partition(", ")[2].startswith(LIMITS) else 1
    return now.shape == was.shape and bool(np.all(np.abs(now - was) <= TOLERANCE * size))


def differences(new: list[Mark], old: list[Mark]) -> list[str]:
    """A line for each mark that has moved, up to the first that is another mark altogether."""
    lines = []
    for (words, numbers), (old_words, old_numbers) in zip_longest(new, old, fillvalue=("", "")):
        if not same_text(words, old_words):
            return [*lines, f"{old_words or 'nothing'} is now {words or 'missing'}"]
        if not _same_place(words, numbers, old_numbers):
            lines.append(f"{words} has moved")
    return lines
