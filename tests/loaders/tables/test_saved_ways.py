"""One table, saved in the ways that people save it."""

import csv
import gzip
import io
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
from hypothesis import given
from hypothesis import strategies as st

TABLE = [
    ["place", "year", "births", "imr"],
    ["Vila São João", 2014, 12345, 4.5],
    ["Côte, l'Étang", 2015, 987, 12.125],
]
EXPECTED = ({("Vila São João", "2014", 12345), ("Côte, l'Étang", "2015", 987)}, {4.5, 12.125})


def figures(loaded):
    return loaded.rows("births", "place", "period", "births"), loaded.rows("published_rates", "rate")


def as_text(separator=",", line_end="\n", decimal=".", thousands="", quoting=csv.QUOTE_MINIMAL):
    marks, text = str.maketrans({".": decimal, ",": thousands}), io.StringIO()
    rows = [[place, year, *(f"{n:,}".translate(marks) for n in numbers)] for place, year, *numbers in TABLE[1:]]
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows([TABLE[0], *rows])
    return text.getvalue()


@given(
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'")]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["", "Births, deaths; and rates\n\n", "sep={}\n"]),
)
def test_text(load, separator, line_end, marks, quoting, encoding, preamble):
    text = preamble.format(separator).replace("\n", line_end) + as_text(separator, line_end, *marks, quoting)
    assert figures(load(text.encode(encoding))) == EXPECTED


def test_a_guessed_encoding_is_said_and_can_be_overruled(load):
    table = "Территория;Год;Число родившихся\nВерхняя долина;2015;100\nНижняя долина;2015;200\n"
    loaded = load(table.encode("cp1251"))
    assert loaded.rows("births", "place") == {"Верхняя долина", "Нижняя долина"}
    assert "read as cp1251" in loaded.said
    assert figures(load(as_text().encode("cp850"), encoding="cp850")) == EXPECTED


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook(load, refusal, tmp_path):
    shifted = [[], *([None, *row] for row in TABLE)]
    assert figures(load(workbook(tmp_path / "one.dat", Notes=[["About these data"]], Data=shifted))) == EXPECTED
    two = workbook(tmp_path / "two.xlsx", Old=[["year", "births"], [2015, -1]], New=TABLE)
    assert figures(load(two)) == EXPECTED
    assert "'Old' was not loaded, since the count of births" in load(two).reading.findings[0].message
    assert "no sheet 'Newer'" in refusal(two, sheet="Newer")
    assert "row 2" in refusal(two, sheet="Old")
    assert figures(load(two, sheet="new")) == EXPECTED


def test_a_stored_number_is_never_ambiguous(load, tmp_path):
    loaded = load(workbook(tmp_path / "weighted.xlsx", Data=[["year", "deaths"], [2015, 1.234]]))
    assert loaded.rows("deaths", "deaths") == {1.234}


def test_open_document(load, tmp_path):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in TABLE)
    with zipfile.ZipFile(tmp_path / "table.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:body><table:table table:name="A">{rows}</table:table></office:body>')
    assert figures(load(tmp_path / "table.ods")) == EXPECTED


def test_parquet(load, tmp_path):
    pq.write_table(pa.table({name: values for name, *values in zip(*TABLE, strict=True)}), tmp_path / "table.parquet")
    assert figures(load(tmp_path / "table.parquet")) == EXPECTED


def test_gzip(load):
    loaded = load(gzip.compress(as_text().encode()), name="north.csv.gz")
    assert (figures(loaded), loaded.reading.source) == (EXPECTED, "north")
