"""A large workbook is written by another process, with the same result."""

import io
from contextlib import ExitStack

import openpyxl
import pytest

from firstyear.reports import sheets, workbooks
from firstyear.reports.page import Page

TABLES = {"Towns": (["place", "rate"], [["=1+1", 2.5], ["São Tomé", None]])}
CELLS = [("place", "rate"), ("=1+1", 2.5), ("São Tomé", None)]


def cells_of_workbook():
    with ExitStack() as stack:
        sheet = openpyxl.load_workbook(io.BytesIO(workbooks.begin(TABLES, stack, aside=True)())).active
    assert sheet["A2"].data_type == "s"
    return list(sheet.values)


def test_the_other_process_writes_it(monkeypatch):
    monkeypatch.setattr(workbooks, "MANY_CELLS", 1)
    monkeypatch.delattr(sheets, "write_workbook")
    assert cells_of_workbook() == CELLS


@pytest.mark.parametrize("python", ["false", "true", "there is no such program"])
def test_it_is_written_here_where_the_other_process_fails(monkeypatch, python):
    monkeypatch.setattr(workbooks, "MANY_CELLS", 1)
    monkeypatch.setattr("sys.executable", python)
    assert cells_of_workbook() == CELLS


def test_a_table_that_is_too_long_for_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 3)
    tables = {"Long": [{"n": n} for n in range(5)], "Full": [{"n": 5}, {"n": 6}], "Empty": []}
    book = openpyxl.load_workbook(io.BytesIO(Page("towns", tables=tables).files()["towns.xlsx"]))
    assert {sheet.title: [value for (value,) in sheet.values] for sheet in book} == {
        "1 (1 of 3) Long": ["n", 0, 1],
        "1 (2 of 3) Long": ["n", 2, 3],
        "1 (3 of 3) Long": ["n", 4],
        "2 Full": ["n", 5, 6],
        "3 Empty": [],
    }
