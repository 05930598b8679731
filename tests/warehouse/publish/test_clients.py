"""The DuckDB file, copied elsewhere, in other Pythons that have none of our code."""

import json
import os
import shutil
import subprocess

import pytest

from firstyear.warehouse.build.models import built_in

RELATIONS = [name for name, model in built_in().models.items() if model.parameters is None]
PLAIN = """
import duckdb, json, sys
assert duckdb.__version__.startswith("1.1.")
connection = duckdb.connect(sys.argv[1], read_only=True)
counts = {name: len(connection.execute(f"select * from {name}").fetchall()) for name in sys.argv[2:]}
counts["macros"] = connection.execute('''
    select (select count(*) from rates.pooled(1994, 1996)) + (select count(*) from rates.weighted(0.1))
        + (select count(*) from survey.rates_before(0, 2, 'sex')) + (select count(*) from models.split_imr(50))
''').fetchone()[0]
print(json.dumps(counts))
"""
REFLECTED = """
import json, sys, sqlalchemy
engine = sqlalchemy.create_engine(f"duckdb:///{sys.argv[1]}", connect_args={"read_only": True})
counts = {}
with engine.connect() as connection:
    for name in sys.argv[2:]:
        schema, table = name.split(".")
        inspector = sqlalchemy.inspect(connection)
        assert table in inspector.get_table_names(schema) + inspector.get_view_names(schema)
        reflected = sqlalchemy.Table(table, sqlalchemy.MetaData(), schema=schema, autoload_with=connection)
        assert all(column.comment for column in reflected.columns), name
        counts[name] = len(connection.execute(reflected.select()).fetchall())
print(json.dumps(counts))
"""


@pytest.mark.parametrize(
    ("variable", "script"),
    [("FIRSTYEAR_TEST_DUCKDB_1_1", PLAIN), ("FIRSTYEAR_TEST_SQLALCHEMY", REFLECTED)],
    ids=["duckdb 1.1", "sqlalchemy"],
)
def test_every_relation_answers(demo, tmp_path, variable, script):
    if not (python := os.environ.get(variable)):
        pytest.skip(f"set {variable} to a Python that has that client, as .ci/run does")
    copy = shutil.copy(demo.store.database, tmp_path / "elsewhere.duckdb")
    done = subprocess.run([python, "-I", "-c", script, copy, *RELATIONS], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-2000:]
    counts = json.loads(done.stdout.splitlines()[-1])  # A slow query prints a progress bar first.
    assert counts.pop("macros", 1) > 0
    with demo.reading() as connection:
        assert counts == {name: len(connection.sql(f"from {name}").fetchall()) for name in RELATIONS}
