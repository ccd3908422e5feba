"""Finding the indices' own files."""

import hashlib
from pathlib import Path

import pytest

import lppls_core as lc
from lppls_core.prices import downloads, files, indices


def test_the_bundled_file_is_the_documented_one(sp500):
    digest = hashlib.sha256(Path(indices.__file__).with_name("sp500.csv").read_bytes()).hexdigest()
    assert digest in (Path(__file__).parents[3] / "docs" / "data.md").read_text(encoding="utf-8")
    assert (len(sp500), *sp500.index[[0, -1]].astype(str)) == (9586, "1978-01-03", "2015-12-31")
    assert sp500.attrs["source"] == "the bundled file"


def test_lppls_data_comes_first(monkeypatch, tmp_path):
    (tmp_path / "sp500.csv").write_text("date,close\n2020-01-13,5.5\n2020-01-14,6.5\n")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    assert list(lc.load_index("sp500")) == [5.5, 6.5]
    assert "LPPLS_DATA" in lc.load_index("sp500").attrs["source"]
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path / "typo"))
    with pytest.raises(ValueError, match="not a folder"):
        lc.load_index("sp500")


def test_an_unknown_index_is_refused():
    with pytest.raises(ValueError, match="sp500, ibovespa, ssec"):
        lc.load_index("dax")


@pytest.mark.parametrize("text", ["", "date,clo", "date,close\n"])
@pytest.mark.parametrize("with_tools", [True, False])
def test_a_file_that_cannot_be_read_is_named(monkeypatch, tmp_path, text, with_tools):
    def no_tools(module):
        raise ModuleNotFoundError(module)

    if not with_tools:
        monkeypatch.setattr(files, "tools", no_tools)
        monkeypatch.setattr(files, "has_tools", lambda: False)
    (tmp_path / "ssec.csv").write_text(text)
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    with pytest.raises(ValueError, match=r"ssec.csv cannot be read .*whole copy"):
        lc.load_index("ssec")


def test_without_the_tools_missing_prices_get_advice_and_no_traceback(monkeypatch):
    monkeypatch.delenv("LPPLS_DATA", raising=False)
    monkeypatch.setattr(downloads, "has_tools", lambda: False)
    with pytest.raises(downloads.PricesUnavailable, match=r"tools.*LPPLS_DATA") as caught:
        lc.load_index("ssec")
    lines = caught.value._render_traceback_()
    assert (" ".join(lines), len(lines) > 1) == (str(caught.value), True)
