"""Checkpoints that a release wrote open whole, also when prices have been appended since.

checkpoint_v1*.json come from ff9b61f, and the others from the release in their name. Never
regenerate them with later code. Their recipe is store_checkpoints.py.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from store_checkpoints import END, START, pair

import lppls_core as lc
from lppls_tools.monitoring import timeline

HERE = Path(__file__).parent
LATER = "2007-06-08"
EARLIER_BOUNDS = {"m": (0.01, 2), "omega": (2, 25), "tc": (0, 1)}
SECOND_BOUNDS = {"m": (-2, 2), "omega": (2, 40), "tc": (0, 2)}
ROUNDED = {"truncate": False, "dof": 8}
PROTOCOLS = {
    "v1": lc.Protocol.stated(),
    "v1_published": lc.Protocol.published(900, **EARLIER_BOUNDS, **ROUNDED),
    "78c4db8_stated": lc.Protocol.stated(),
    "78c4db8_published": lc.Protocol.published(900, **SECOND_BOUNDS, **ROUNDED),
    "78c4db8_recommended": lc.Protocol.recommended(),
    "78c4db8_recommended_60": lc.Protocol.recommended(longest=60),
}

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:.*earlier release")]


@pytest.fixture
def computed(monkeypatch):
    """The dates that are computed, as opposed to read."""
    dates, observe = [], timeline._observe
    monkeypatch.setattr(
        timeline, "_observe", lambda *task: dates.extend(map(str, task[1].date)) or observe(*task)
    )
    return dates


def copied(name, folder):
    path = Path(shutil.copy(HERE / f"checkpoint_{name}.json", folder))
    return path, json.loads(path.read_text("utf-8"))["rows"]


def assert_holds(table, stored):
    for t2, row in stored.items():
        for column, value in row.items():
            if column == "prices":  # the digest of the prices behind the row
                continue
            is_date = column.startswith(("tau", "tc"))
            assert table.loc[t2, column] == (pd.Timestamp(value) if is_date else value), column


@pytest.mark.parametrize("name", PROTOCOLS)
@pytest.mark.parametrize(("end", "new"), [(END, []), (LATER, [LATER])])
def test_every_stored_value_is_kept_and_only_new_dates_are_computed(
    sp500, tmp_path, computed, name, end, new
):
    path, stored = copied(name, tmp_path)
    for _ in range(2):  # the second call reads the file as the first has rewritten it
        with pytest.warns(UserWarning, match=r"2 of \d rows .* earlier release"):
            table = lc.monitor(
                sp500[:end], START, protocol=PROTOCOLS[name], checkpoint=path, jobs=1
            )
        assert_holds(table, stored[""])
        assert computed == new
        assert list(table["outdated"]) == [True, True] + [False] * len(new)


@pytest.mark.parametrize("name", ["stated", "published", "recommended", "recommended_60"])
@pytest.mark.parametrize(("end", "new"), [(END, []), (LATER, [LATER])])
@pytest.mark.parametrize("release", ["23dd6dd", "609cdab"])
def test_the_second_format_keeps_every_stored_value(
    sp500, tmp_path, computed, release, name, end, new
):
    path, stored = copied(f"{release}_{name}", tmp_path)
    protocol = PROTOCOLS[f"78c4db8_{name}"]
    table = lc.monitor(sp500[:end], START, protocol=protocol, checkpoint=path, jobs=1)
    assert_holds(table, stored[""])
    assert computed == new


def test_an_interrupted_run_of_two_series_resumes_one_series_at_a_time(sp500, tmp_path, computed):
    path, stored = copied("78c4db8_interrupted", tmp_path)
    assert {name: len(rows) for name, rows in stored.items()} == {"a": 5, "b": 4}
    for name, new in (("a", 1), ("b", 2)):
        computed.clear()
        table = lc.monitor({name: pair(sp500, 780)[name]}, checkpoint=path, jobs=1)
        assert_holds(table.loc[name], stored[name])
        assert len(computed) == new


def test_an_earlier_end_reads_the_rows_up_to_it(sp500, tmp_path, computed):
    path, stored = copied("v1", tmp_path)
    for end, rows in ((START, 1), (END, 2)):
        table = lc.monitor(sp500, START, end, checkpoint=path, jobs=1)
        assert list(table["lam"]) == [row["lam"] for row in stored[""].values()][:rows]
    assert computed == []


def test_a_run_on_the_wrong_prices_loses_no_stored_row(sp500, tmp_path):
    path, stored = copied("78c4db8_recommended", tmp_path)
    options = {"protocol": lc.Protocol.recommended(), "checkpoint": path, "jobs": 1}
    for wrong in (2 * sp500, 3 * sp500):
        with pytest.warns(UserWarning, match="spx: The prices have changed"):
            assert "outdated" not in lc.monitor(wrong.rename("spx"), START, END, **options)
    with pytest.warns(UserWarning, match="earlier release"):
        table = lc.monitor(sp500, START, END, **options)
    assert_holds(table, stored[""])
    assert table["outdated"].all()


@pytest.mark.parametrize("release", ["v1", "78c4db8", "23dd6dd", "609cdab"])
def test_the_same_call_resumes_under_the_published_protocol_of_its_day(
    sp500, tmp_path, computed, release
):
    path, stored = copied(f"{release}_published", tmp_path)
    for _ in range(2):
        with pytest.warns(UserWarning, match="published protocol has been corrected"):
            table = lc.monitor(
                sp500, START, LATER, protocol=lc.Protocol.published(900), checkpoint=path, jobs=1
            )
    assert_holds(table, stored[""])
    assert computed == [LATER]
    earlier = PROTOCOLS.get(f"{release}_published", PROTOCOLS["78c4db8_published"])
    assert table["lam"].iloc[-1] == lc.find_inception(sp500, LATER, earlier).lam


@pytest.mark.parametrize("change", [{"longest": 800}, {"m": (-5, 5)}, {"scale": "log"}, {"dof": 7}])
def test_a_changed_published_protocol_is_told_the_stored_one(sp500, tmp_path, change):
    path, _ = copied("v1_published", tmp_path)
    with pytest.raises(
        ValueError, match=r"--no-truncate --dof 8 --m 0.01 2 --omega 2 25 --tc 0 1"
    ) as refusal:
        lc.monitor(
            sp500, START, END, protocol=lc.Protocol.published(900, **change), checkpoint=path
        )
    assert "m=(0.01, 2.0), omega=(2.0, 25.0), tc=(0.0, 1.0)" in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "stored", "given"),
    [
        ("v1", "stated", "recommended"),
        ("78c4db8_stated", "stated", "recommended"),
        ("78c4db8_recommended", "recommended", "stated"),
    ],
)
def test_another_protocol_is_told_what_differs(sp500, tmp_path, name, stored, given):
    path, _ = copied(name, tmp_path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"--protocol {stored}") as refusal:
        lc.monitor(sp500, START, END, protocol=getattr(lc.Protocol, given)(), checkpoint=path)
    old, new = (getattr(lc.Protocol, preset)().rule for preset in (stored, given))
    assert f"protocol.rule: {old!r} in the checkpoint, {new!r} now" in str(refusal.value)
    assert not {"remove", "delete"} & set(str(refusal.value).lower().split())
    assert path.read_bytes() == before


@pytest.mark.parametrize("field", ["rule", "dof", "filter"])
def test_a_field_that_is_newer_than_the_file_has_its_default(sp500, tmp_path, computed, field):
    stored = json.loads((HERE / "checkpoint_v1.json").read_text("utf-8"))
    del stored["settings"]["protocol"][field]
    del stored["settings"]["indicator"]["filter"]["error_measure"]
    (tmp_path / "run.json").write_text(json.dumps(stored))
    table = lc.monitor(sp500, START, END, checkpoint=tmp_path / "run.json", jobs=1)
    assert (len(table), computed) == (2, [])
