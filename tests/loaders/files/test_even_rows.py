"""A long file that Arrow splits gives the same sheet as one that is read row by row."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firstyear.loaders.files import InputFile, even_rows, tabular
from firstyear.loaders.options import Options
from firstyear.loaders.tables.grid.sheet import read_sheet, sheets_of
from firstyear.warehouse.errors import InputError

PLAIN = ["Arden", " 12 ", "", "São Tomé", '"Brill, upper"', '"say ""when"""', '""', "NA", '5" tall', '"a"b']
ODD = [' "spaced, out"', '"two\nlines"', '"unclosed', "one,more", "\n", "\x1a", "\ufeff", "\nsep=;\n", "\0"]


@pytest.fixture(autouse=True, scope="module")
def every_file_is_long():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(even_rows, "FEWEST_BYTES", 0)
        patch.setattr(even_rows, "MARGIN", 2)
        patch.setattr(even_rows, "BLOCK", 25)
        yield


def outcome(read):
    try:
        sheet = read()
    except InputError as error:
        return str(error)
    return [(column.values, column.codes.tolist()) for column in sheet.columns], sheet.lengths.tolist()


def file_of(folder, text, encoding="utf-8"):
    (path := folder / "long.csv").write_bytes(text.encode(encoding))
    return InputFile(path, path.name)


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(PLAIN * 8 + ODD), min_size=3, max_size=3), min_size=3, max_size=9),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "\n", "\nSource: simulated\n", "\n,,,,a wide note"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_both_ways_give_the_same_cells_or_the_same_refusal(tmp_path_factory, rows, ending, foot, encoding):
    text = "\n".join(["A title", "place,year,births", *map(",".join, rows)]) + foot
    file = file_of(tmp_path_factory.mktemp("even"), text.replace("\n", ending), encoding)
    by_rows = outcome(lambda: read_sheet("", tabular.iter_rows(file, Options())))
    assert outcome(lambda: next(sheets_of(file, Options()))) == by_rows


def test_a_title_a_note_and_quoted_names_do_not_keep_a_file_from_arrow(tmp_path):
    body = "".join(f'"Brill, upper",{year},9\n' for year in range(2000, 2004))
    file = file_of(tmp_path, f"A title\nplace,year,births\n{body}\nA note\n")
    parts = even_rows.parts_of(file, Options(), lambda column: column.to_pylist())
    assert parts.top == [["A title"], ["place", "year", "births"]]
    assert len(parts.body) > 1
    rows = [row for block in parts.body for row in zip(*block, strict=True)]
    assert rows == [("Brill, upper", str(year), "9") for year in range(2000, 2004)]
    assert parts.foot == [[], ["A note"]]
