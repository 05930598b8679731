"""What a query needs to give rows, against what DuckDB gives for every choice of empty tables."""

from itertools import product

import duckdb
import pytest

from firstyear.warehouse.build.models import parse

EXACT = [
    "select * from s.a",
    "from s.a",
    "select 1 from s.a",
    "select 1",
    "select * from (values (1)) as v (x)",
    "select count(*) from s.a",
    "select total(x) as x from s.a",
    "select total(x) as n, n from s.a",
    "select list(x) from s.a",
    "select 1 from s.a having true",
    "select 1 from s.a order by count(*)",
    "select * replace (count(*) as x) from s.a",
    "select x, total(x) over () from s.a",
    "select x, count(*) from s.a group by x",
    "select count(*) from s.a group by x + 1",
    "select x, count(*) from s.a group by all",
    "select count(*) from s.a group by all",
    "select count(*) from s.a group by ()",
    "select x, count(*) from s.a group by rollup (x)",
    "select x, count(*) from s.a group by cube (x)",
    "select x, count(*) from s.a group by grouping sets ((x), ())",
    *(
        f"select * from s.a {kind} join s.b using (x)"
        for kind in ("", "inner", "left", "left outer", "right", "full", "full outer", "semi", "asof", "asof left")
    ),
    "select * from s.a natural full join s.b",
    "select * from s.a positional join s.b",
    "select * from s.a, s.b",
    "select * from s.a join s.b using (x) right join s.c using (x)",
    "select * from s.a join s.b using (x) full join s.c using (x)",
    "select * from s.a join (s.b full join s.c using (x)) using (x)",
    "select * from (s.a right join s.b using (x)) left join s.c using (x)",
    "select * from s.a cross join (select count(*) from s.b)",
    "select * from s.a, (select a.x, total(b.x) from s.b)",
    "select * from s.a, lateral (select a.x, count(*) from s.b)",
    "select * from s.a, unnest([1, 2])",
    "select * from range(2) left join s.a on true",
    "select * from s.a union all select * from s.b",
    "(select * from s.a) union by name (select count(*) from s.b)",
    "with a as (select * from s.b), B as (select * from a) select * from b",
    "with t as (select * from s.a) select * from (with t as (select 1) select * from t)",
    "with t as (select * from s.a) select * from t union select * from s.b",
    "select * from s.a pivot (count(*) for x in (1, 2))",
    "select (select max(x) from s.a)",
    "select * from s.a where x in (select x from s.b) and (exists (select 1 from s.c where c.x = a.x))",
    "select * from s.a where x in (select count(*) + 1 - count(*) from s.b)",
    "select * from s.a where exists (select a.x, total(b.x) from s.b)",
    "select * from s.a where x = 1 or x in (select x from s.b)",
    "select count(*) from s.a where x in (select x from s.b)",
]
SAFE = [
    "select * from s.a anti join s.b using (x)",
    "select * from s.a except select * from s.b",
    "select * from s.a union select * from s.b intersect select * from s.c",
    "select * from s.a, s.b full join s.c using (x)",
    "select * from s.a where not exists (select 1 from s.b)",
    "select * from s.a where x not in (select x from s.b)",
    "select * from s.a where x in (select x from s.b) is false",
    "select * from s.a where false = x in (select x from s.b)",
    "select abs(x) from s.a",
    "with recursive t as (select x from s.a union all select x + 1 from t where x < 3) select * from t",
    "select * from (pivot s.a on x in (1, 2) using count(*))",
    "select * from (summarize s.a)",
]


@pytest.fixture(scope="module")
def databases():
    """By the tables that have a row."""
    found = {}
    with duckdb.connect(config={"threads": 1}) as connection:
        for number, counts in enumerate(product((0, 1), repeat=3)):
            cursor = connection.cursor()
            cursor.execute(f"attach ':memory:' as d{number}; use d{number}; create schema s")
            cursor.execute("create macro total(v) as sum(v)")
            for name, count in zip("abc", counts, strict=True):
                cursor.execute(f"create table s.{name} as select 1 as x from range({count})")
            found[frozenset(f"s.{name}" for name, count in zip("abc", counts, strict=True) if count)] = cursor
        yield found


@pytest.mark.parametrize("query", [*EXACT, *SAFE])
def test_a_query_that_gives_rows_is_never_taken_for_empty(databases, query):
    needs = parse("s.model", "model.sql", query).needs
    for filled, connection in databases.items():
        expected, found = any(needed <= filled for needed in needs), bool(connection.execute(query).fetchall())
        assert expected == found or (expected and query in SAFE), sorted(filled)


def test_a_parameter_is_not_a_column():
    assert parse("s.model", "model.sql", "-- parameters: y\nselect y, total(x) from s.a").needs == {frozenset()}
