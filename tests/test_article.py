"""The article is built from the committed tables, and the committed PDF is not stale."""

import json
import shutil
from pathlib import Path

import build_article
import numpy as np
import pytest
import typst
from build_article import PDF, SOURCE
from scipy.stats import linregress

from lppls_core.replication.store import read_table

ROOT = Path(__file__).parents[1]


@pytest.fixture
def project(tmp_path):
    """A copy of the article's inputs, with a PDF that holds only their stamp."""
    files = build_article.inputs(ROOT)
    for path in files:
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / path, tmp_path / path)
    (tmp_path / PDF).write_text(f"%PDF {build_article.stamp(files)} %%EOF")
    return tmp_path


def replace_in(path, old, new):
    contents = path.read_bytes()
    assert old.encode() in contents
    path.write_bytes(contents.replace(old.encode(), new.encode()))


def evaluated(expression):
    """The value of a Typst expression, with the names of results.typ at hand."""
    source = f'#import "/docs/article/results.typ": *\n#metadata({expression}) <value>'
    return json.loads(typst.query(source.encode(), "<value>", "value", one=True, root=ROOT))


def test_the_committed_pdf_was_built_from_the_committed_inputs():
    assert build_article.is_current(ROOT), "docs/article.pdf is stale: run `make article`"


@pytest.mark.slow
def test_a_build_gives_the_same_bytes_in_any_folder(project):
    build_article.build(project)
    assert build_article.is_current(project)
    assert (project / PDF).read_bytes() == build_article.typeset(build_article.inputs(ROOT))


@pytest.mark.parametrize("path", [SOURCE, "data/claims.csv", "figures/figure4_sp500.pdf"])
def test_a_change_to_the_text_a_table_or_a_figure_makes_it_stale(project, path):
    assert build_article.is_current(project)
    with (project / path).open("ab") as file:
        file.write(b"\n")
    assert not build_article.is_current(project)


def test_a_truncated_figure_is_refused_and_a_truncated_article_is_stale(project):
    replace_in(project / PDF, "%%EOF", "")
    assert not build_article.is_current(project)
    figure = project / "figures/figure4_sp500.pdf"
    figure.write_bytes(figure.read_bytes()[:5000])
    with pytest.raises(ValueError, match=r"git restore figures/figure4_sp500\.pdf"):
        build_article.build(project)


def test_windows_line_endings_do_not_make_it_stale(project):
    replace_in(project / "data/claims.csv", "\n", "\r\n")
    assert build_article.is_current(project)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "old", "new", "message"),
    [
        ("data/scipy.csv", "1984-11-25,1984-11-25", "1984-11-25,1985-01-01", "assertion failed"),
        ("data/claims.csv", "credible interval", "range", "expected one row of a table"),
        (SOURCE, '"/CITATION.cff"', '"/data/gone.csv"', "missing files: data/gone.csv"),
        (SOURCE, '"/CITATION.cff"', '"../../CITATION.cff"', "file not found"),
        (SOURCE, '"tables.typ"', '"@preview/tables:1.0.0"', "needs the network"),
        (SOURCE, "Libertinus Serif", "Arial", "(?s)unknown font family.* docs/article/article.typ"),
    ],
)
def test_a_failed_build_names_its_cause_and_keeps_the_old_pdf(project, path, old, new, message):
    before = (project / PDF).read_bytes()
    replace_in(project / path, old, new)
    with pytest.raises(ValueError, match=message):
        build_article.build(project)
    assert (project / PDF).read_bytes() == before


def test_its_formats_round_as_python_does():
    whole = [0.4, 6.5, 237.5, 999.6, 1692, -1668.0]
    assert evaluated(f"{tuple(whole)}.map(whole)") == [f"{x:,.0f}".replace("-", "−") for x in whole]
    small = [0.0071, 0.14, 0.9996, 12.3456]
    assert evaluated(f"{tuple(small)}.map(x => fixed(x, 3))") == [f"{x:.3f}" for x in small]


def test_its_statistics_are_those_of_numpy_and_pandas():
    volatility = read_table("volatility").query("prices == 'real'").drop(columns="lam")
    real = volatility.merge(read_table("published"))
    stated = read_table("verdict").query("series != 'synthetic' and protocol == 'stated'")
    line = linregress(np.log(real["v"]), np.log(real["lam"]))
    expected = [
        line.slope,
        line.stderr,
        np.corrcoef(np.log(real["lam"]), np.log(real["v"]))[0, 1],
        (real["lam"] / real["v"]).median(),
        stated["days_off"].abs().median(),
    ]
    found = evaluated(
        "(..lambda-power.values(), lambda-follows-v, lambda-over-v(markets),"
        " median(days-off(stated)))"
    )
    assert found == pytest.approx(expected)
