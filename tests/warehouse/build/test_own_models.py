import duckdb

from tests.helpers import keyed, one, run, write


def test_own_models_build_in_order_like_ours(small, tmp_path):
    write(
        small.store.models / "a_total.sql",
        "-- All deaths.\n-- deaths: the sum\nselect sum(deaths) as deaths from office.imr;",
    )
    write(small.store.models / "office/imr.sql", "select * from rates.conventional where indicator = 'imr'")
    write(
        small.store.models / "fit.sql",
        """
        select fit_trend(list({'place': place, 'time': year(period_start), 'rate': rate})).points as n
        from office.imr
        """,
    )
    assert one(small, "from custom.a_total") == 208
    small.load(write(tmp_path / "new.csv", "place,year,births,deaths\nArden,2002,500,5"))
    with duckdb.connect(small.store.database, read_only=True) as plain_client:
        assert plain_client.execute("from custom.a_total, custom.fit").fetchall() == [(213, 3)]
    described = run("describe", "custom.a_total", "-w", small.folder).stdout
    assert all(text in described for text in ("All deaths.", "the sum", "office.imr", "core.deaths"))


def test_a_broken_model_is_reported_by_file_and_line_and_harms_nothing(small):
    broken = {
        "syntax.sql": "select 1\nfrom rates.estimates\nwhere (rate > ",
        "column.sql": "-- A typo.\nselect\n  raet\nfrom rates.estimates",
        "downstream.sql": "select * from custom.column",
        "runtime.sql": "select place::integer from rates.estimates",
        "writes.sql": "delete from core.births",
        "circle.sql": "select * from custom.circle",
        "rates/estimates.sql": "select 1",
    }
    for name, text in (broken | {"sound.sql": "select count(*) from core.births"}).items():
        write(small.store.models / name, text)
    result = run("rebuild", "-w", small.folder)
    assert result.exit_code == 0
    assert "models/column.sql, line 3" in result.stderr
    assert "models/syntax.sql, line 3" in result.stderr
    assert set(keyed(small, "select file, message from core.model_errors")) == {f"models/{name}" for name in broken}
    assert one(small, "from custom.sound") == 2
    assert one(small, "select max(rate) from rates.estimates where method = 'conventional'") == 10
