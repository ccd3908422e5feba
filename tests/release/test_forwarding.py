"""`lppls_core` still offers what it offered, by forwarding it to the tools."""

import dataclasses
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import lppls_core as lc
import lppls_tools as lt


def in_a_new_process(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


@pytest.mark.slow
def test_the_modules_are_attributes_after_a_plain_import():
    code = """import lppls_core as lc
print(lc.monitoring.monitor is lc.monitor, lc.prices.reader.read_prices is lc.read_prices)
print(lc.prices.yahoo.load_ticker is lc.load_ticker, lc.method.scan.Sample is lc.scan.Sample)
print(lc.display.words.p_text(0.5), hasattr(lc, "nothing"), hasattr(lc.monitoring, "nothing"))"""
    assert in_a_new_process(code) == "True True\nTrue True\np = 0.5 False False"


@pytest.mark.slow
def test_the_paper_loads_none_of_the_tools():
    code = """import sys, lppls_core as lc
from lppls_core.replication import curves, figures, panels, regression, store, synthetic
print("numba" in sys.modules)
result = lc.find_inception(panels.load("sp500"), "2007-06-01", lc.Protocol.published())
result.summary(), result.plot()
print([name for name in sys.modules if name.startswith("lppls_tools")])"""
    assert in_a_new_process(code) == "False\n[]"


def test_a_module_that_never_existed_is_not_invented():
    with pytest.raises(ModuleNotFoundError):
        import lppls_core.monitoring.nothing  # noqa: F401


@pytest.mark.parametrize(
    "changes", [{"rule": "change_point"}, {"longest": None}, {"automatic": ("step",)}, {"step": 30}]
)
def test_the_core_s_protocol_takes_the_tools_choices(bubble, changes):
    expected = lt.Protocol(**changes)
    made = [lc.Protocol(**changes), lc.Protocol.stated(**changes)]
    made += [dataclasses.replace(lc.Protocol(), **changes), pickle.loads(pickle.dumps(expected))]
    assert made == [expected] * 4
    assert {*made} == {expected}
    result = lc.find_inception(bubble, None, made[0])
    assert isinstance(result, lc.Inception)
    assert result.to_dict() == lt.find_inception(bubble, None, expected).to_dict()


def test_the_core_s_result_offers_the_test_and_the_posterior(bubble):
    result = lc.find_inception(bubble.to_frame("Close"))
    expected = lt.find_inception(bubble)
    for each in (result, pickle.loads(pickle.dumps(result))):
        assert (each.answer, each.interval) == (expected.answer, expected.interval)
        assert (each.pattern, each.tc_range) == (expected.pattern, expected.tc_range)
        assert each.evidence.p_value == lc.assess(each).p_value == expected.evidence.p_value
        pd.testing.assert_series_equal(each.posterior, expected.posterior)
        assert each.choice.answer() == expected.answer


def test_an_unusual_file_in_lppls_data_goes_to_the_reader(tmp_path, monkeypatch):
    (tmp_path / "ssec.csv").write_text("Datum;Schluss\n13.01.2020;7,5\n14.01.2020;8,25\n")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    assert list(lc.load_index("ssec")) == [7.5, 8.25]
