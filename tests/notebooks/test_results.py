"""What counts as agreeing: in a table, in printed text and in a figure."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from runner import printed, sketches, tables

OLD = pd.DataFrame(
    {
        "t2": ["2000-01-01", "2007-06-01"],
        "tau": ["1998-11-05", "2003-09-04"],
        "B": [-9e-7, 0.5],
        "lam": [2e-8, 1e-3],
        "chi2_np": [2e-3, 2e-3],
        "chi2_lambda": [4e-7, -1e-3],
        "gap": [0.005, 0.5],
        "tc_less_t2": [-1, 616],
        "limit": [np.inf, 0.5],
        "runs": [20_000, None],
        "unheard_of": [-1e-9, 5.5],
        "verdict": ["holds", "fails"],
    }
)


@pytest.fixture
def differences(tmp_path):
    def compare(new):
        OLD.to_csv(tmp_path / "old.csv", index=False)
        new.to_csv(tmp_path / "new.csv", index=False)
        return tables.differences(tmp_path / "new.csv", tmp_path / "old.csv")

    return compare


@pytest.mark.parametrize(
    "change",
    [
        {"lam": [2.001e-8, 0.9995e-3]},
        {"B": [-9.05e-7, 0.497]},
        {"chi2_lambda": [-4e-7, -1e-3]},
        {"gap": [0.00505, 0.5003]},
        {"tc_less_t2": [0, 603]},
        {"runs": ["20000", None]},
    ],
    ids=str,
)
def test_rounding_errors_are_no_difference(differences, change):
    assert differences(OLD.assign(**change)) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tau": ["1998-11-06", "2003-09-04"]}, "τ 1998-11-05 is now 1998-11-06 (+1 days)"),
        ({"lam": [2.003e-8, 1e-3]}, "2000-01-01: λ 2e-08 is now 2.003e-08"),
        ({"lam": [None, 1e-3]}, "is now blank"),
        ({"lam": [np.inf, 1e-3]}, "is now inf"),
        ({"B": [9e-7, 0.5]}, "B -9e-07 is now 9e-07"),
        ({"B": [-9e-7, 0.51]}, "+2.0%"),
        ({"chi2_lambda": [3e-6, -1e-3]}, "chi2_lambda"),
        ({"gap": [0.0052, 0.5]}, "gap 0.005 is now 0.0052"),
        ({"tc_less_t2": [1, 616]}, "-1 is now 1"),
        ({"tc_less_t2": [-1, 570]}, "616 is now 570"),
        ({"limit": [7.5, 0.5]}, "inf is now 7.5"),
        ({"runs": [20_001, None]}, "20000 is now 20001"),
        ({"runs": [20_000, 0]}, "a blank is now 0"),
        ({"unheard_of": [1e-9, 5.5]}, "unheard_of"),
        ({"verdict": ["holds", "holds"]}, "fails is now holds"),
        ({"t2": ["2000-01-02", "2007-06-01"]}, "other rows"),
        ({"extra": 1}, "other columns"),
    ],
    ids=str,
)
def test_each_value_has_a_tolerance_of_its_own(differences, change, words):
    (line,) = differences(OLD.assign(**change))
    assert words in line


def test_a_lost_row_is_noticed_and_a_date_is_named_first(differences):
    assert "other rows" in differences(OLD[:1])[0]
    assert "τ" in differences(OLD.assign(B=1.5, tau=["1998-11-05", "2003-09-05"]))[0]


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("λ = 1.74e-08", "λ = 1.75e-08", True),
        ("λ = 1.74e-08", "λ = 1.76e-08", False),
        ("λ = 1.74e-08", "λ = 1.74e-09", False),
        ("1.738640e-08", "1.738910e-08", True),
        ("p = 0.04", "p = 0.05", False),
        ("p = 0.042", "p = 0.043", False),
        ("B = −0.123", "B = 0.123", False),
        ("a gap of -0.00", "a gap of 0.00", True),
        ("1357 of 1431", "1358 of 1431", False),
        ("1357.0 days", "1358 days", False),
        ("1357 days", "1357.5 days", False),
        ("τ = 1984-11-25", "τ = 1984-11-26", False),
        ("it holds", "it fails", False),
    ],
)
def test_a_printed_number_may_only_round_the_other_way(old, new, same):
    assert printed.same_text(new, old) == same


def notebook_that_shows(text, kind="text/plain", tags=()):
    output = new_output("display_data", data={kind: text})
    return new_notebook(cells=[new_code_cell(outputs=[output], metadata={"tags": list(tags)})])


@pytest.mark.parametrize("kind", ["text/plain", "text/markdown"])
def test_outputs_are_compared_by_their_numbers_and_not_by_a_library_s_wording(kind):
    stored = notebook_that_shows("np.float64(2.5) in build/run/03/a.csv", kind)
    assert printed.differences(notebook_that_shows("2.5 in build/trials/a.csv", kind), stored) == []
    for text in ("3.5", "2.5 and 7", "none"):
        assert len(printed.differences(notebook_that_shows(text, kind), stored)) == 1
    varying = [notebook_that_shows(text, kind, ["nbval-ignore-output"]) for text in "12"]
    assert printed.differences(*varying) == []


def test_what_a_cell_prints_is_compared_and_a_lost_picture_is_noticed():
    def notebook(*outputs):
        return new_notebook(cells=[new_code_cell(outputs=list(outputs))])

    one, two = (new_output("stream", name="stdout", text=text) for text in "12")
    assert printed.differences(notebook(two), notebook(one)) == ["cell 1: 1 is now 2"]
    picture = new_output("display_data", data={"image/png": ""})
    assert "no stored output" in printed.differences(notebook(picture), notebook())[0]


def drawn(change=None, noise=0.0):
    """The sketch of a figure with one mark of each kind, after ``change(ax)``."""
    figure, ax = plt.subplots(layout="constrained")
    days = pd.date_range("2000-01-01", periods=400)
    prices = np.exp(np.sin(np.arange(400) / 50)) * (1 + noise)
    ax.plot(days, prices, label="price")
    ax.axvline(days[100], color="red")
    ax.axvspan(days[10], days[50])
    ax.fill_between(days, prices, prices * 1.1)
    ax.scatter(days[::40], prices[::40], c=prices[::40])
    ax.annotate("peak", (days[80], 2.7), (5, 5), textcoords="offset points")
    ax.text(days[200], 1, "trough")
    ax.set(title="τ = 2000-04-10", yscale="log", ylabel="price")
    ax.legend()
    ax.secondary_yaxis("right").set_yticks([1, 2], [days[0].date(), "two"])
    figure.add_axes((0.6, 0.6, 0.3, 0.3)).bar(["a", "b"], [1, 0.5])
    ax.inset_axes((0.1, 0.1, 0.3, 0.3)).imshow([[0, 1], [2, 3]])
    figure.suptitle("An index")
    if change:
        change(ax)
    return json.loads(json.dumps(sketches.sketch(figure)))


@pytest.fixture(scope="module")
def committed():
    return drawn()


@pytest.mark.slow
def test_a_figure_s_content_survives_other_fonts_sizes_and_rounding():
    committed = drawn(lambda ax: ax.figure.draw_without_rendering())
    settings = {"font.family": "STIXGeneral", "font.size": 17, "figure.figsize": (5, 7)}
    with plt.rc_context(settings):
        other = drawn(lambda ax: ax.figure.draw_without_rendering(), noise=1e-5)
    assert sketches.differences(other, committed) == []


def with_spike(ax):
    prices = ax.lines[0].get_ydata().copy()
    prices[222] *= 1.3
    ax.lines[0].set_ydata(prices)


CHANGES = {
    "a curve reversed": lambda ax: ax.lines[0].set_ydata(ax.lines[0].get_ydata()[::-1]),
    "a curve 1% higher": lambda ax: ax.lines[0].set_ydata(ax.lines[0].get_ydata() * 1.01),
    "one point": with_spike,
    "a date 3 days late": lambda ax: ax.lines[1].set_xdata([pd.Timestamp("2000-04-13")] * 2),
    "a hidden line": lambda ax: ax.lines[1].set_visible(False),
    "a transparent line": lambda ax: ax.lines[1].set_alpha(0),
    "a colour": lambda ax: ax.lines[1].set_color("green"),
    "a label": lambda ax: ax.lines[0].set_label("fit"),
    "the legend": lambda ax: ax.legend(["fit"]),
    "a bar": lambda ax: ax.figure.axes[1].patches[1].set_height(0.6),
    "a band": lambda ax: ax.collections[0].set_verts([[(11000, 1), (11100, 2), (11200, 1)]]),
    "points": lambda ax: ax.collections[1].set_offsets(ax.collections[1].get_offsets()[::-1]),
    "their shades": lambda ax: ax.collections[1].set_array(ax.collections[1].get_array()[::-1]),
    "an image": lambda ax: ax.child_axes[1].images[0].set_data([[3, 1], [2, 0]]),
    "ticks": lambda ax: ax.figure.axes[1].set_xticks([0, 1], ["b", "a"]),
    "a second axis": lambda ax: ax.child_axes[0].set_yticks([1, 2], ["one", "two"]),
    "a note": lambda ax: ax.texts[0].set_text("crash"),
    "a note's point": lambda ax: setattr(ax.texts[0], "xy", (11000, 2.7)),
    "a text's place": lambda ax: ax.texts[1].set_y(2),
    "the title": lambda ax: ax.set_title("τ = 2000-04-11"),
    "the heading": lambda ax: ax.figure.suptitle("Another index"),
    "an axis' name": lambda ax: ax.set_ylabel("return"),
    "the scale": lambda ax: ax.set_yscale("linear"),
    "the direction": lambda ax: ax.invert_xaxis(),
    "a lost panel": lambda ax: ax.child_axes[1].remove(),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_other_content_is_noticed(committed, change):
    assert sketches.differences(drawn(change), committed)


def test_a_mark_without_a_label_is_named_by_its_look(committed):
    assert "panel 1, a line #ff0000 - None" in [words for words, _ in committed]
    assert "panel 1, a shape #1f77b4ff" in [words for words, _ in committed]


def test_the_same_shape_at_another_level_is_noticed():
    def sketch(level):
        figure, ax = plt.subplots()
        ax.plot([level * 1e-8, (level + 1) * 1e-8])
        return sketches.sketch(figure)

    (line,) = sketches.differences(sketch(1), sketch(2))
    assert "y axis" in line
