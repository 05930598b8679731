import socket
import uuid

import psycopg
import pytest

from firstyear import FirstyearError
from firstyear.warehouse.publish import postgres as publishing
from tests.helpers import one, run, write

DEATHS = "select sum(deaths) from bi.fact_deaths"


def ask(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchall()


def test_results_arrive_with_comments_and_people_stay_behind(demo, postgres):
    tables = demo.publish(postgres)
    assert ask(postgres, "select count(*), round(sum(rate)::numeric, 3)::float from rates.estimates") == [
        one(demo, "select count(*), round(sum(rate), 3) from rates.estimates")
    ]
    assert {"survey.rates", "bi.dim_place", "quality.findings"} <= set(tables)
    assert (
        ask(postgres, "select 1 from information_schema.columns where column_name in ('birth_cmc', 'birth_id')") == []
    )
    ((comment,),) = ask(postgres, "select col_description('rates.estimates'::regclass, 10)")
    assert comment.startswith("deaths per 1,000")


def test_a_users_model_of_individuals_stays_behind_too(small, postgres):
    write(small.store.models / "people.sql", "select * from core.birth_histories")
    write(
        small.store.models / "counted.sql",
        "-- publish: yes\nselect count(*) as n, [1.5] as list, 1.5 as d from custom.people",
    )
    assert {name for name in small.publish(postgres) if name.startswith("custom")} == {"custom.counted"}


def test_a_broken_model_keeps_its_last_rows(small, postgres):
    for column in ("births", "birhts"):
        write(small.store.models / "mine.sql", f"select {column} from core.births")
        result = run("publish", postgres, "-w", small.folder)
    assert "models/mine.sql, line 1" in result.stderr
    assert ask(postgres, "select count(*) from custom.mine") == [(2,)]


def test_readers_see_the_old_data_or_the_new_and_keep_their_grants_and_views(small, postgres, tmp_path, monkeypatch):
    small.publish(postgres)
    role = f"reader_{uuid.uuid4().hex}"
    with psycopg.connect(postgres) as connection:
        connection.execute(f"create role {role}; grant select on bi.fact_deaths to {role}")
        connection.execute(f"create view public.mine as {DEATHS}; create table rates.theirs as select 1 as kept")
    small.load(write(tmp_path / "new.csv", "place,year,births,deaths\nBrill,2000,500,5"))
    seen, copy = set(), publishing._copy

    def watched(*arguments):
        seen.update(ask(f"{postgres}?options=-c%20lock_timeout%3D2s", DEATHS))
        return copy(*arguments)

    monkeypatch.setattr(publishing, "_copy", watched)
    with psycopg.connect(postgres) as slow_reader:
        slow_reader.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        slow_reader.execute("select 1 from rates.estimates")
        small.publish(postgres)
        seen.update(slow_reader.execute(DEATHS))
    assert seen == {(208,)}
    query = f"select *, has_table_privilege('{role}', 'bi.fact_deaths', 'select') from public.mine, rates.theirs"
    assert ask(postgres, query) == [(213, 1, True)]


def test_a_failure_half_way_publishes_nothing(small, postgres, tmp_path):
    small.publish(postgres)
    with psycopg.connect(postgres) as connection:
        connection.execute("alter table bi.dim_place add check (place <> 'Brill')")
    small.load(write(tmp_path / "new.csv", "place,year,births,deaths\nBrill,2000,500,5"))
    with pytest.raises(FirstyearError, match="Nothing was published"):
        small.publish(postgres)
    assert ask(postgres, DEATHS) == [(208,)]


def test_a_table_that_we_did_not_make_is_not_touched(small, postgres):
    with psycopg.connect(postgres) as connection:
        connection.execute("create schema rates; create table rates.estimates as select 42 as theirs")
    with pytest.raises(FirstyearError, match=r"rates\.estimates is already there.*--prefix"):
        small.publish(postgres)
    assert "fy_rates.estimates" in small.publish(postgres, prefix="fy_")
    assert ask(postgres, "select * from rates.estimates") == [(42,)]


@pytest.mark.parametrize("password", ["hunter2", "hunter2%40x", "hunter2@x", "1/hunter2", "hunter2%zz", "hunter2?x"])
def test_no_password_reaches_a_message(small, password):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        result = run(
            "publish", f"postgresql://me:{password}@127.0.0.1:{unlistening.getsockname()[1]}/db", "-w", small.folder
        )
    assert result.exit_code == 2
    assert "hunter2" not in result.output


@pytest.mark.parametrize("has_badges", [True, False])  # The first release marked its tables by their comments alone.
def test_a_table_whose_comment_was_edited_is_still_ours(small, postgres, has_badges):
    small.publish(postgres)
    with psycopg.connect(postgres) as connection:
        badges = "select schemaname, indexname from pg_indexes where indexname like 'firstyear%'"
        for schema, index in [] if has_badges else connection.execute(badges).fetchall():
            connection.execute(f"drop index {schema}.{index}")
        connection.execute("comment on table bi.fact_deaths is 'Ask the registry'")
        connection.execute("create table public.copied (like bi.fact_deaths including all)")
        connection.execute("insert into public.copied select * from bi.fact_deaths")
    small.publish(postgres)
    assert ask(postgres, DEATHS) == ask(postgres, "select sum(deaths) from public.copied") == [(208,)]
    assert ask(postgres, "select obj_description('bi.fact_deaths'::regclass)") == [("Ask the registry",)]


def test_users_foreign_keys_stay_and_hold(small, postgres, tmp_path):
    small.publish(postgres)
    with psycopg.connect(postgres) as connection:
        connection.execute("""
            alter table bi.dim_place add primary key (place);
            alter table bi.dim_period add primary key (period_key);
            alter table bi.fact_deaths add foreign key (place) references bi.dim_place,
                add foreign key (period_key) references bi.dim_period on delete restrict;
            alter table core.births add foreign key (place) references bi.dim_place deferrable initially deferred;
            create table public.notes (place text references bi.dim_place on delete cascade);
            insert into public.notes values ('Arden')
        """)
    small.load(write(tmp_path / "new.csv", "place,year,births,deaths\nBrill,1990,500,5"))
    small.publish(postgres)
    assert ask(postgres, DEATHS) == [(213,)]
    small.unload("new")
    small.publish(postgres)
    assert (
        ask(postgres, "select * from public.notes") == ask(postgres, "select place from bi.dim_place") == [("Arden",)]
    )
