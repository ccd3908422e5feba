"""The runner says "Reproduced" only after a whole comparison, and changes no committed file."""

import shutil
import sys

import nbformat
import pytest
from PIL import Image
from runner import forks, session
from tiny_project import ROOT
from tiny_project import accepted as accepted
from tiny_project import project as project
from tiny_project import run as run

import lppls_core
import lppls_tools

pytestmark = pytest.mark.slow
PNG, PDF = "figures/figure1_line.png", "figures/figure1_line.pdf"


@pytest.fixture
def refused(project, run):
    """Checks that the verdict is withheld, that only --strict fails, and that nothing changes."""

    def check():
        before = project.contents()
        (status, said), (strict, again) = run("figures"), run("figures", "--strict")
        assert (status, strict) == (0, 1)
        assert "Reproduced" not in said + again
        assert project.contents() == before
        return said

    return check


@pytest.fixture
def other_prices(tmp_path, monkeypatch):
    text = (ROOT / "lppls_core/prices/sp500.csv").read_text(encoding="utf-8")
    (tmp_path / "sp500.csv").write_text(text.replace("\n1990-01-02,3", "\n1990-01-02,4"), "utf-8")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))


@pytest.mark.parametrize("forked", {False, forks.POSSIBLE})
def test_the_same_results_are_reproduced_whatever_the_personal_settings(
    project, run, monkeypatch, tmp_path, forked
):
    import matplotlib

    monkeypatch.setattr(forks, "POSSIBLE", forked)
    settings = {"axes.facecolor": "pink", "axes.xmargin": 0.4, "savefig.bbox": "tight"}
    (project / "matplotlibrc").write_text("".join(f"{k}: {v}\n" for k, v in settings.items()))
    (startup := tmp_path / "ipython/profile_default/startup").mkdir(parents=True)
    (startup / "mine.py").write_text("import builtins; builtins.print = len")
    (other_kernel := tmp_path / "jupyter/kernels/python3").mkdir(parents=True)
    (other_kernel / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": ""}')
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.setenv("MPLBACKEND", "pdf")
    before = project.contents()
    with matplotlib.rc_context(settings):  # as if this process had read that file too
        status, said = run("01", "--force", "--strict")
    assert (status, "ran in" in said, "Reproduced:" in said) == (0, True, True)
    assert "(1 table, 1 figure, 1 notebook)" in said
    assert project.contents() == before
    assert (project / "build/run/01" / PNG).read_bytes() == (project / PNG).read_bytes()


@pytest.mark.parametrize("table", ["one", "two"])
def test_a_difference_in_any_notebook_counts(project, refused, table):
    project.replace(f"data/{table}.csv", "1998-11-05", "1998-11-04")
    said = refused()
    assert f"data/{table}.csv" in said
    assert "1998-11-04 is now 1998-11-05 (+1 days)" in said
    assert "ACCEPT=1" in said
    assert "not the committed ones" in said.partition("Verdict")[2]


def test_a_figure_with_other_content_is_reported_and_never_published(project, refused):
    project.add_code("01", "heights = [1, 3, 2.1]")
    assert "has moved" in refused()
    shutil.rmtree(project / "figures")
    assert PNG in refused()


def test_figures_from_other_results_are_not_published(project, refused):
    project.add_code("01", "lam = 3e-8")
    shutil.rmtree(project / "figures")
    assert "+50.0%" in refused()


def test_figures_from_other_prices_are_not_published(project, refused, other_prices):
    shutil.rmtree(project / "figures")
    said = refused()
    assert "sp500 prices are not those" in said
    assert "sp500.csv" in said
    assert "01_tiny.ipynb: ran" in said
    assert "02_tiny.ipynb: up to date" in said


@pytest.mark.parametrize("file", [PNG, PDF])
def test_a_truncated_figure_is_named(project, refused, file):
    (project / file).write_bytes((project / file).read_bytes()[:300])
    assert f"git restore {file}" in refused()


def test_deleted_figures_are_compared_by_their_content_and_put_back(project, run):
    before = project.contents()
    shutil.rmtree(project / "figures")
    status, said = run("figures", "--strict")
    assert (status, "Reproduced:" in said, "to figures/: Figure 1" in said) == (0, True, True)
    assert project.contents() == before


def test_a_picture_from_this_machine_or_the_committed_one_is_sound(project, run):
    """Another machine's files differ in their bytes, so only one of the two checksums can fit."""
    old = project.contents()
    project.add_code("01", "plt.rcParams['font.family'] = 'DejaVu Serif'")
    assert run("01", "--strict")[0] == 0
    (project / PNG).unlink()
    assert [run("01", "--strict")[0] for _ in range(2)] == [0, 0]
    assert (project / PNG).read_bytes() not in old.values()


def test_a_missing_table_never_becomes_its_own_reference(project, refused):
    (project / "data/two.csv").unlink()
    said = refused()
    assert said.index("could not be compared") < said.index("data/two.csv has no committed")
    assert "not everything could be compared" in said.partition("Verdict")[2]


@pytest.mark.parametrize("text", [None, "", "[]", '{"prices": {}, "checksums": {}, "sketches": 1}'])
def test_a_lost_reference_is_named(project, refused, text):
    file = project / "data/reference/01.json"
    file.unlink() if text is None else file.write_text(text)
    assert "data/reference/01.json is missing or damaged" in refused()


def test_a_figure_that_the_reference_lacks_is_not_taken_on_trust(project, refused):
    project.replace("data/reference/01.json", '"figure1_line"', '"another"')
    assert f"{PNG} is not in data/reference/01.json" in refused()


@pytest.mark.parametrize(("cells", "words"), [(4, "no stored outputs"), (2, "no stored output")])
def test_cleared_outputs_cannot_be_compared(project, refused, cells, words):
    notebook = nbformat.read(project.notebook("01"), 4)
    for cell in notebook.cells[:cells]:
        cell.outputs = []
    nbformat.write(notebook, project.notebook("01"))
    assert words in refused()


def test_a_stored_output_that_the_code_does_not_give_is_named(project, refused):
    project.replace(project.notebook("01"), '"It began on 1998-11-05', '"It began on 1998-12-05')
    assert "cell 4: 1998-12-05 is now 1998-11-05" in refused()


def test_a_notebook_that_needs_missing_prices_is_left_out_and_named(project, refused):
    project.replace("notebooks/notebooks.toml", '["sp500"]', '["ssec"]')
    said = refused()
    for words in ("Not regenerated", "Figure 1", "make data", "LPPLS_DATA to", "agree (1 table"):
        assert words in said


def test_stored_rows_that_stand_in_for_missing_prices_prove_nothing(project, refused):
    project.replace("notebooks/notebooks.toml", "needs =", 'uses = ["ssec"]\nneeds =')
    project.replace(project.notebook("01"), "store.show(", "len([")
    project.replace(project.notebook("01"), ", figure)", "])")
    said = refused()
    assert "used stored rows" in said
    assert f"{PNG} was not drawn" in said


def test_finding_prices_alone_gives_no_verdict(project, run):
    status, said = run("--strict")
    assert (status, "sp500: 9,586" in said, "Reproduced" in said) == (0, True, False)
    assert "Verdict" not in said
    project.replace("notebooks/notebooks.toml", '["sp500"]', '["ssec"]')
    assert (run()[0], run("--strict")[0]) == (0, 1)


def test_a_notebook_with_nothing_to_compare_is_not_reproduced(project, run):
    project.replace("notebooks/notebooks.toml", 'tables = ["two"]', "")
    notebook = nbformat.read(project.notebook("02"), 4)
    del notebook.cells[1]
    nbformat.write(notebook, project.notebook("02"))
    status, said = run("02", "--strict")
    assert (status, "Reproduced" in said) == (1, False)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("store.save_table = lambda *_: None", "did not save data/two.csv"),
        ("store.save_table('three', pd.DataFrame({'a': [1]}))", "saved data/three.csv, which"),
        ("1 / 0", "cell 1 with ZeroDivisionError"),
        ("raise SystemExit", "stopped before its end"),
        ("import os; os._exit(1)", "did not finish"),
        ("open('data/two.csv', 'a').write('\\n');", "data/two.csv was being changed"),
    ],
)
def test_a_notebook_that_fails_replaces_nothing(project, run, code, words):
    project.add_code("02", f"lam = 3e-8\n{code}")
    status, said = run("02", "--accept")
    assert (status, words in said) == (1, True)
    assert not any(word in said for word in ("Reproduced", "Traceback", "have replaced"))
    assert "2e-08" in (project / "data/two.csv").read_text()


def test_one_notebook_s_failure_spoils_the_verdict_and_is_not_remembered_as_a_run(project, run):
    project.add_code("02", "1 / 0", cell=1)
    for _ in range(2):
        status, said = run("figures")
        assert (status, "Reproduced" in said, "02_tiny.ipynb failed" in said) == (1, False, True)
    assert "1 / 0" in (project / "build/run/02/traceback.txt").read_text(encoding="utf-8")


def test_accepting_replaces_what_differs_and_is_then_reproduced(project, run, other_prices):
    project.add_code("01", "lam, heights = 3e-8, [3, 1]")
    project.add_code("02", "lam = store.read_table('one')['lam'][0]")
    before = project.contents()
    status, said = run("figures", "--accept")
    assert (status, "Reproduced" in said, "have replaced" in said) == (0, False, True)
    changed = {file.name for file, now in project.contents().items() if now != before[file]}
    assert changed >= {"one.csv", "two.csv", "figure1_line.png", "figure1_line.pdf", "01.json"}
    assert run("figures", "--strict")[0] == 0  # so 02 has seen the new table of 01


def test_accepting_keeps_the_bytes_of_what_agrees_and_mends_what_is_damaged(project, run):
    project.add_code("01", "lam, heights = 2.00001e-8, [1, 3, 2.0001]")
    before = project.contents()
    run("01", "--accept")
    changed = {file.suffix for file, now in project.contents().items() if now != before[file]}
    assert changed <= {".ipynb"}
    (project / PDF).write_bytes(b"%PDF")
    (project / "data/one.csv").write_bytes(b"t2,ta")
    run("01", "--accept")
    assert (project / PDF).read_bytes().rstrip().endswith(b"%%EOF")
    assert run("01", "--strict")[0] == 0


def test_accepting_takes_a_new_look_and_the_notebook_s_new_outputs(project, run):
    project.add_code("01", "plt.rcParams['axes.facecolor'] = 'black'; print(12345)")
    run("01", "--accept")
    with Image.open(project / PNG) as picture:
        assert picture.convert("L").histogram()[0] > 1000
    first, second = nbformat.read(project.notebook("01"), 4).cells[:2]
    assert first.outputs[0].text == "12345\n"
    assert "build/trials/data/one.csv" in second.outputs[0].text


def test_nothing_is_run_again_while_nothing_has_changed(project, run):
    (project / "data/README.md").write_text("About the tables")
    said = run("figures")[1]
    assert said.count("up to date") == 2
    assert "build/run/: Figure 1" in said


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Changes a package's code, in a copy that the runner takes for the package."""
    for module in (lppls_core, lppls_tools):
        copy = tmp_path / module.__name__
        shutil.copytree(ROOT / copy.name, copy, ignore=shutil.ignore_patterns("__pycache__"))
        monkeypatch.setattr(module.__spec__, "origin", str(copy / "__init__.py"))
    return lambda file: (tmp_path / file).write_text("# another fit\n")


def test_a_change_to_the_package_makes_the_notebooks_stale(project, run, edit):
    edit("lppls_tools/inception.py")
    assert "up to date" in run("02")[1]
    edit("lppls_core/engine/search.py")
    assert "up to date" not in run("02")[1]


def test_a_study_depends_on_the_tools_as_well(project, run, edit):
    project.replace("notebooks/notebooks.toml", 'target = "figures"', 'target = "studies"')
    run("02")
    edit("lppls_tools/inception.py")
    assert "up to date" not in run("02")[1]


def test_an_edit_made_during_a_run_is_not_recorded_as_tested(project, run, edit, monkeypatch):
    monkeypatch.setattr(session, "compile_search", lambda: edit("lppls_core/engine/search.py"))
    run("02", "--force")
    assert "up to date" not in run("02")[1]


@pytest.mark.parametrize(("chosen", "threads"), [(None, 4), ("3", 3)])
def test_notebooks_side_by_side_share_the_cores_unless_told_otherwise(
    project, run, monkeypatch, chosen, threads
):
    monkeypatch.setattr(session.joblib, "cpu_count", lambda: 8)
    monkeypatch.setenv("NUMBA_NUM_THREADS", chosen or "")
    if not chosen:
        monkeypatch.delenv("NUMBA_NUM_THREADS")
    monkeypatch.setattr(session, "compile_search", lambda: None)
    project.add_code("02", f"import numba; assert numba.config.NUMBA_NUM_THREADS == {threads}")
    assert run("figures", "--force")[0] == 0


@pytest.mark.parametrize("change", ["table", "saved file", "library", "compiler"])
def test_any_other_input_makes_a_notebook_stale(project, run, tmp_path, monkeypatch, change):
    if change == "table":
        project.replace("data/one.csv", "2e-08", "3e-08")
    elif change == "saved file":
        (project / "build/run/02/data/two.csv").write_text("t2,ta")
    elif change == "library":
        (tmp_path / "numpy-99.dist-info").mkdir()
        sys.path.append(str(tmp_path))
    else:
        monkeypatch.setenv("NUMBA_COLOR_SCHEME", "no_color")
    status, said = run("02", "--strict")
    assert (status, "ran in" in said) == (0, True)


def test_a_checkout_with_windows_line_endings_keeps_its_verdict(project, run):
    for file, contents in project.contents().items():
        if file.parts[0] != "figures":
            (project / file).write_bytes(contents.replace(b"\n", b"\r\n"))
    assert run("figures", "--strict")[0] == 0
