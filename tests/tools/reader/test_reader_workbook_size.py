"""A workbook costs what its content does, wherever a stray cell lies."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

import lppls_tools as lt
from lppls_tools.reader import tables

FAULTS = Path(__file__).parent / "faults"


def with_cell(folder, place, **look):
    book = openpyxl.load_workbook(FAULTS / "stray_cell.xlsx")
    del book.active["Z1048576"]
    for name, value in look.items():
        setattr(book.active[place], name, value)
    book.save(folder / "p.xlsx")
    return folder / "p.xlsx"


def check(path):
    assert sum(map(len, tables.open_table(path, None, None).rows())) < 100_000
    closes, plain = lt.read_prices(path), lt.read_prices(FAULTS / "plain.csv")
    assert closes.to_dict() == pytest.approx(plain.to_dict())


def test_a_space_in_the_last_row():
    check(FAULTS / "stray_cell.xlsx")


def test_a_sheet_that_does_not_declare_its_size(tmp_path):
    with (
        zipfile.ZipFile(FAULTS / "stray_cell.xlsx") as old,
        zipfile.ZipFile(tmp_path / "p", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<dimension.*?>", b"", old.read(name)))
    check(tmp_path / "p")


def test_a_format_without_a_value_costs_nothing(tmp_path):
    check(with_cell(tmp_path, "XFD1048576", number_format="0.00"))


def test_a_cell_far_to_the_right_is_named(tmp_path):
    with pytest.raises(ValueError, match=r"XFD1048576.*the limit is 2,009,150"):
        lt.read_prices(with_cell(tmp_path, "XFD1048576", value="x"))
