"""The verdict of `make figures`: what counts as agreeing, and what is copied."""

import pandas as pd
import pytest
import results
import run_notebooks
from PIL import Image

OLD = pd.DataFrame(
    {"t2": ["2000-01-01", "2007-06-01"], "tau": ["1998-11-05", "2003-09-04"], "lam": [2e-8, 1e-3]}
)


@pytest.fixture
def folders(tmp_path):
    for folder in (both := (tmp_path / "run", tmp_path / "project")):
        (folder / "data").mkdir(parents=True)
        (folder / "figures").mkdir()
        OLD.to_csv(folder / "data/t.csv", index=False)
        Image.new("RGB", (50, 50), "white").save(folder / "figures/f.png")
    return both


def test_what_differs_only_in_its_last_digits_is_not_rewritten(folders):
    run, project = folders
    OLD.assign(lam=OLD["lam"] * 1.00001).to_csv(run / "data/t.csv", index=False)
    Image.new("RGB", (50, 50), (254, 255, 255)).save(run / "figures/f.png")
    before = [(project / name).read_bytes() for name in ("data/t.csv", "figures/f.png")]
    assert results.differences(run, project) == {}
    results.publish(run, project)
    assert [(project / name).read_bytes() for name in ("data/t.csv", "figures/f.png")] == before


@pytest.mark.parametrize(
    ("change", "line"),
    [
        ({"tau": ["1998-11-06", "2003-09-04"]}, "τ 1998-11-05 is now 1998-11-06 (+1 days)"),
        ({"lam": [2.01e-8, 1e-3]}, "2000-01-01: λ 2e-08 is now 2.01e-08 (+0.5%)"),
        ({"lam": [None, 1e-3]}, "is now nan"),
        ({"t2": ["2000-01-02", "2007-06-01"]}, "other rows"),
    ],
)
def test_a_difference_is_named_with_its_size(folders, change, line):
    run, project = folders
    OLD.assign(**change).to_csv(run / "data/t.csv", index=False)
    ((found,),) = results.differences(run, project).values()
    assert line in found


def test_a_missing_file_or_a_changed_picture_is_copied(folders):
    run, project = folders
    (project / "data/t.csv").unlink()
    Image.new("RGB", (50, 50), "red").save(run / "figures/f.png")
    results.publish(run, project)
    for name in ("data/t.csv", "figures/f.png"):
        assert (project / name).read_bytes() == (run / name).read_bytes()


def test_a_log_gets_a_notebook_s_warnings_but_no_progress_bar(capsys):
    for text in ("\rmonitor:   0%|  | 0/3", "\r        ", "\r", "UserWarning: a ceiling\n"):
        run_notebooks.Messages().write(text)
    assert capsys.readouterr().err == "UserWarning: a ceiling\n"
