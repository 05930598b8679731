"""Shorthand that the tests of the warehouse, the models and the reports share."""

import csv
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

import firstyear
from firstyear import loading
from firstyear.cli import cli

SMALL = """
    place,year,births,neonatal,postneonatal
    Arden,2000,10000,60,40
    Arden,2001,12000,66,42
"""


def write(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str):
        path.write_text(textwrap.dedent(content).lstrip(), encoding="utf-8")
    else:
        content.to_csv(path, index=False)
    return path


def warehouse_of(folder, *files, **tables):
    """One build for several loads: (path, options) pairs, and CSV texts or frames by their source's name."""
    warehouse = firstyear.connect(Path(folder) / "warehouse")
    written = [(write(Path(folder) / f"{name}.csv", content), {"source": name}) for name, content in tables.items()]
    with warehouse.changing(create=True) as manifest:
        for path, options in (*files, *written):
            chosen = loading.options_from(options)
            list(loading.add_files(warehouse.store, manifest, [path], chosen, warehouse.resources, warehouse.progress))
    return warehouse


def rows(warehouse, query, *parameters, **options):
    return [tuple(row.values()) for row in warehouse.sql(query, parameters, arrow=True, **options).to_pylist()]


def one(warehouse, query, *parameters):
    """The only row, or its only value."""
    (row,) = rows(warehouse, query, *parameters)
    return row[0] if len(row) == 1 else row


def keyed(warehouse, query, *parameters, **options):
    """The last column by the others."""
    found = rows(warehouse, query, *parameters, **options)
    result = {row[0] if len(row) == 2 else row[:-1]: row[-1] for row in found}
    assert len(result) == len(found), "two rows have one key"
    return result


def read_csv(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def run(*arguments, **options):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False, **options)


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def assert_same_rows(left, right, name, tolerance=1e-9, other_name=None):
    """Two connections' rows of one relation, in any order."""

    def ordered(connection, relation):
        result = connection.sql(f"select * from {relation}")
        exact = [i for i, kind in enumerate(result.types) if str(kind) != "DOUBLE"]
        inexact = [i for i in range(len(result.types)) if i not in exact]

        def key(row):
            return [str(row[i]) for i in exact], [round(row[i] or 0, 5) for i in inexact]

        return sorted(result.fetchall(), key=key)

    ours, theirs = ordered(left, name), ordered(right, other_name or name)
    assert len(ours) == len(theirs), name
    for row, other in zip(ours, theirs, strict=True):
        close = (pytest.approx(v, rel=tolerance, abs=tolerance) if isinstance(v, float) else v for v in other)
        assert row == other or row == tuple(close), name
