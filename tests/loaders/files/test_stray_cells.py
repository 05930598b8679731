"""Workbooks with a cell far from the table, or a false size."""

import re
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt

from firstyear.warehouse.errors import InputError
from tests.loaders.files.written_files import counts, read

ROWS = [("place", "year", "births", "deaths"), ("Northia", 2015, 51200, 225)]


def xlsx(path, stray=None, edit=lambda sheet: sheet):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    for cell, value in (stray or {}).items():
        book.active[cell] = value
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, edit(content) if "worksheets" in name else content)
    return path


def xls(path, stray=None):
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    if stray:
        sheet.write(*stray, "x")
    book.save(str(path))
    return path


@pytest.mark.parametrize("cell", ["AU1048576", "XFD1048576", "XFD3000", "B1048576"])
def test_a_stray_cell_in_xlsx(tmp_path, cell):
    reading = read(xlsx(tmp_path / "t.xlsx", {cell: "x"}))
    assert (counts(reading), counts(reading, "deaths")) == ({"Northia": 51200}, {"Northia": 225})
    assert any("stray cells as far as" in line for line in reading.understood)


def test_a_far_row_of_figures_is_kept(tmp_path):
    far = dict(zip(("A900000", "B900000", "C900000", "D900000"), ("Southia", 2015, 700, 7), strict=True))
    for edit in (lambda sheet: sheet, lambda sheet: re.sub(rb'<c r="\w+"', b"<c", sheet)):  # Cells need no address.
        reading = read(xlsx(tmp_path / "t.xlsx", far, edit))
        assert counts(reading) == {"Northia": 51200, "Southia": 700}
        assert any("stray cells as far as" in line for line in reading.understood)


def test_cells_scattered_all_over_are_refused(tmp_path):
    stray = {f"{openpyxl.utils.get_column_letter(step * 30)}{step * 1000}": "x" for step in range(1, 100)}
    with pytest.raises(InputError, match="nearly all empty"):
        read(xlsx(tmp_path / "t.xlsx", stray))


def test_a_false_size(tmp_path):
    path = xlsx(tmp_path / "t.xlsx", edit=lambda sheet: sheet.replace(b"A1:D2", b"A1:XFD1048576"))
    assert counts(read(path)) == {"Northia": 51200}
    true, false = (struct.pack("<2H2I2H", 0x200, 14, 0, *size) for size in ((2, 0, 4), (4_000_000_000, 0, 60_000)))
    content = (path := xls(tmp_path / "t.xls")).read_bytes()
    assert true in content
    path.write_bytes(content.replace(true, false))
    assert counts(read(path)) == {"Northia": 51200}


def test_a_stray_cell_in_xls(tmp_path):
    with pytest.raises(InputError, match=r"reaches to IV65536.*Delete the stray cells"):
        read(xls(tmp_path / "t.xls", (65535, 255)))


def test_a_stray_cell_in_ods_or_xlsb(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="46"/><table:table-cell office:value-type="float"/>'
    rows = f'<table:table-row table:number-rows-repeated="1048575"/><table:table-row>{cell}</table:table-row>'
    records = struct.pack("<2BI", 0, 4, 1048575) + struct.pack("<2B2Id", 5, 16, 46, 0, 1)
    for name, content in (("content.xml", f"<table:table>{rows}</table:table>"), ("xl/worksheets/s.bin", records)):
        with zipfile.ZipFile(tmp_path / "book", "w") as archive:
            archive.writestr("META-INF/manifest.xml", "")
            archive.writestr(name, content)
        with pytest.raises(InputError, match="reaches to AU1048576"):
            read(tmp_path / "book")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_in_little_memory(tmp_path):
    code = "import sys; from firstyear.loaders import registry as r; list(r.read(sys.argv[1]))"
    code += "; print(open('/proc/self/status').read())"
    command = [sys.executable, "-c", code, xlsx(tmp_path / "t.xlsx", {"AU1048576": "x"})]
    status = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert int(re.search(r"VmHWM:\s*(\d+)", status)[1]) < 400_000  # kB. A cell for each position would take 1.6 GB.
