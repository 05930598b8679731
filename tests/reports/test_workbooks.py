"""A large workbook is written by another process, with the same result."""

import io
from contextlib import ExitStack

import openpyxl
import pytest

from firstyear.reports import sheets, workbooks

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
