"""Folders, archives, limits, and what the registry does around every format."""

import dataclasses
import gzip
import hashlib
import io
import zipfile

import pytest

from firstyear.loaders import registry
from firstyear.loaders.files import limits
from firstyear.loaders.options import Options
from firstyear.loaders.tables import plain_table
from firstyear.warehouse.errors import FirstyearError, InputError

BIRTHS, DEATHS = b"year,births\n2015,1000\n", b"year,deaths\n2015,7\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(name, content, **options):
        (tmp_path / name).write_bytes(content)
        return list(registry.read([tmp_path / name], Options(**options)))

    return read


def test_a_zip_loads_whole_and_names_what_it_passed_over(read):
    members = {
        "data/births.csv": BIRTHS,
        "more.zip": zipped({"deaths.csv.gz": gzip.compress(DEATHS)}),
        "README.txt": "About these data",
        "guide.pdf": "%PDF",
        "__MACOSX/data/._births.csv": "\0",
    }
    births, deaths = read("all.zip", zipped(members), source="north", place="SWE")
    assert (births.file, births.sha256) == ("all.zip/data/births.csv", hashlib.sha256(BIRTHS).hexdigest())
    assert (deaths.file, deaths.source) == ("all.zip/more.zip/deaths.csv.gz", "north")
    assert deaths.tables["deaths"]["place"].to_pylist() == ["Sweden"]
    assert all(name in deaths.understood[-1] for name in ("README.txt", "guide.pdf", "._births.csv"))


def test_a_folder_is_all_or_nothing(tmp_path):
    (tmp_path / "births.csv").write_bytes(BIRTHS)
    (tmp_path / ".hidden").write_bytes(b"\0")
    assert len(list(registry.read([tmp_path, tmp_path / "births.csv"]))) == 1
    (tmp_path / "deaths.csv").write_bytes(b"")
    with pytest.raises(InputError, match=r"deaths\.csv: the file is empty.*To leave it out"):
        list(registry.read([tmp_path]))


def test_nothing_to_load_is_an_error(read, tmp_path):
    with pytest.raises(InputError, match="folder is empty"):
        list(registry.read([tmp_path]))
    with pytest.raises(InputError, match="no such file"):
        list(registry.read([tmp_path / "absent.csv"]))
    with pytest.raises(InputError, match="no data to load"):
        read("docs.zip", zipped({"README": "About"}))
    with pytest.raises(InputError, match="header"):
        read("README.txt", b"About these data\n")
    with pytest.raises(FirstyearError, match="The formats are"):
        read("births.csv", BIRTHS, format="nope")


def test_a_stray_exception_becomes_a_message(read, monkeypatch):
    monkeypatch.setattr(plain_table, "read", lambda file, options: {}["key"])
    with pytest.raises(InputError, match=r"births\.csv: it could not be read \(KeyError"):
        read("births.csv", BIRTHS)


def test_archives_that_nest_too_deep_are_refused(read):
    content = BIRTHS
    for _ in range(5):
        content = gzip.compress(content)
    with pytest.raises(InputError, match="limit of 4 archives inside one another"):
        read("births.gz", content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"births.csv": content})])
def test_archives_that_expand_too_far_are_refused(read, monkeypatch, pack):
    monkeypatch.setattr(limits, "EXPANSION_ALLOWANCE", 1_000_000)
    with pytest.raises(InputError, match="limit of 500 times"):
        read("births", pack(BIRTHS + b"\n" * 3_000_000))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (b"x" * 4_000_001, "row 3: .* limit of 4,000,000 characters"),
        (b"," * 50_000, "row 3: .* limit of 50,000 columns"),
    ],
    ids=["line", "columns"],
)
def test_huge_rows_are_refused(read, row, message):
    with pytest.raises(InputError, match=message):
        read("births.csv", BIRTHS + row)


def test_too_many_cells_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", dataclasses.replace(limits.CELLS, most=3))
    with pytest.raises(InputError, match="limit of 3 cells"):
        read("births.csv", BIRTHS)
