"""The dashboard's zip, with its SQL run in DuckDB. `make test-superset` tries it in Superset itself."""

import json
import zipfile
from pathlib import PurePosixPath

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from firstyear.cli.dashboard import dashboard
from firstyear.dashboard import databases
from firstyear.warehouse.errors import FirstyearError
from tests.helpers import keyed, one, rows, warehouse_of
from tests.superset.expected import CASES, FIGURES, keys_and_metrics, rounded


def written(path, *arguments):
    """The zip's documents, by folder and name."""
    result = CliRunner().invoke(dashboard, [*map(str, arguments), "-o", str(path)], catch_exceptions=False)
    assert result.stdout == f"{path}\n"
    documents = {}
    with zipfile.ZipFile(path) as bundle:
        for name in map(PurePosixPath, bundle.namelist()):
            documents.setdefault(name.parts[1], {})[name.stem] = json.loads(bundle.read(str(name)))
    return documents


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    return warehouse_of(tmp_path_factory.mktemp("dashboard"), *((path, {}) for path in CASES))


@pytest.fixture(scope="module")
def bundle(warehouse, tmp_path_factory):
    return written(tmp_path_factory.mktemp("zip") / "new" / "dashboard.zip", "-w", warehouse.folder)


def dataset_of(bundle, chart):
    (dataset,) = (each for each in bundle["datasets"].values() if each["uuid"] == chart["dataset_uuid"])
    return dataset


def measured(warehouse, dataset, keys, metrics, conditions=(), parameters=()):
    expressions = {metric["metric_name"]: metric["expression"] for metric in dataset["metrics"]}
    query = f"""
        select {", ".join([*keys, *(expressions[metric] for metric in metrics)])} from ({dataset["sql"]})
        where {" and ".join(["true", *conditions])} group by ({", ".join(keys)})
    """
    return {row[: len(keys)]: list(row[len(keys) :]) for row in rows(warehouse, query, *parameters)}


def test_the_zip_is_whole(bundle, warehouse):
    assert bundle["metadata.yaml"]["metadata"] == {"type": "Dashboard", "version": "1.0.0"}
    database, page = bundle["databases"]["firstyear"], bundle["dashboards"]["firstyear"]
    assert database["sqlalchemy_uri"] == f"duckdb:///{warehouse.store.database.as_posix()}?access_mode=read_only"
    assert {(each["database_uuid"], each["schema"]) for each in bundle["datasets"].values()} == {
        (database["uuid"], "warehouse.bi")
    }
    placed = [part["meta"]["uuid"] for name, part in page["position"].items() if name.startswith("CHART-")]
    assert sorted(placed) == sorted(chart["uuid"] for chart in bundle["charts"].values())
    filters = {each["targets"][0]["column"]["name"]: each for each in page["metadata"]["native_filter_configuration"]}
    assert filters["source"]["controlValues"]["enableEmptyFilter"]  # Superset's name for a required filter.
    assert not filters["source"]["controlValues"]["multiSelect"]
    # Superset silently skips a filter on a column that a chart's dataset lacks.
    for dataset in bundle["datasets"].values():
        assert set(filters) <= {column["column_name"] for column in dataset["columns"]}


@pytest.mark.parametrize(("name", "selection", "expected"), FIGURES)
def test_charts_give_the_figures_worked_by_hand(bundle, warehouse, name, selection, expected):
    params = (chart := bundle["charts"][name])["params"]
    conditions = [f"list_contains(?, {column})" for column in selection]
    conditions += [
        f"{each['subject']} {each['operator']} {each.get('comparator', '')}" for each in params.get("adhoc_filters", [])
    ]
    found = measured(warehouse, dataset_of(bundle, chart), *keys_and_metrics(params), conditions, selection.values())
    assert rounded(found) == rounded(expected)


def test_breakdowns_and_lists_are_never_added_up(bundle, warehouse):
    groups, causes = bundle["datasets"]["groups"], bundle["datasets"]["causes"]
    assert measured(warehouse, groups, ["source"], ["rate", "live_births"]) == {("linked",): [None, None]}
    assert measured(warehouse, causes, ["source"], ["infant_deaths"]) == {("causes",): [None]}
    by_list = measured(warehouse, causes, ["list_name"], ["infant_deaths"])
    assert len(by_list) > 1 and all(deaths == [220] for deaths in by_list.values())


def test_every_dataset_runs_on_the_demo(bundle, demo):
    for dataset in bundle["datasets"].values():
        names = [column["column_name"] for column in dataset["columns"]]
        assert list(demo.sql(dataset["sql"]).columns) == names
        assert measured(demo, dataset, [], [metric["metric_name"] for metric in dataset["metrics"]])
    found = measured(demo, bundle["datasets"]["mortality"], ["source", "place", "period"], ["rate"])
    stated = """
        select source, place, period, rate from rates.estimates
        where indicator = 'imr' and method = 'conventional' and sex = 'total' and subgroup = 'all'
    """
    rates = keyed(demo, stated)
    assert len(found) > 20
    assert {key: rate for key, (rate,) in found.items()} == pytest.approx({key: rates[key] for key in found})


def test_the_dashboard_opens_on_the_source_with_most_births(bundle, warehouse):
    first = f"select distinct source from ({bundle['datasets']['selections']['sql']}) where position = 1"
    assert one(warehouse, first) == "linked"


def test_postgres_needs_no_warehouse_and_takes_the_prefix(tmp_path, bundle):
    url = "postgres://reader:s3cret@db.example:5433/statistics?sslmode=require"
    other = written(tmp_path / "a.zip", url, "--prefix", "fy_", "-w", tmp_path / "none")
    uri = other["databases"]["firstyear"]["sqlalchemy_uri"]
    assert uri == "postgresql://reader:XXXXXXXXXX@db.example:5433/statistics?sslmode=require"
    assert "s3cret" not in json.dumps(other)
    for name, dataset in other["datasets"].items():
        assert dataset["schema"] == "fy_bi"
        assert dataset["sql"] == bundle["datasets"][name]["sql"].replace(" bi.", " fy_bi.")
        assert dataset["uuid"] != bundle["datasets"][name]["uuid"]
        assert dataset["table_name"] != bundle["datasets"][name]["table_name"]
    assert written(tmp_path / "b.zip", url, "--prefix", "fy_") == other


@pytest.mark.parametrize(
    ("url", "uri"),
    [
        ("postgresql://reader@localhost/statistics", "postgresql://reader@localhost/statistics"),
        ("postgresql+psycopg://[::1]:5432/vital%20events", "postgresql://[::1]:5432/vital events"),
        ("postgresql:///statistics?host=/run/postgresql", "postgresql:///statistics?host=/run/postgresql"),
        ("postgresql://db/statistics?user=reader&password=s3cret", "postgresql://reader:XXXXXXXXXX@db/statistics"),
    ],
)
def test_forms_of_url(url, uri):
    assert databases.in_postgres(url, "").uri == uri


@given(st.lists(st.sampled_from(["s3cret", "12", "@", "/", "?", ":", "#", "&", "=", "%40", "host="]), max_size=6))
def test_no_password_is_repeated_however_it_is_spelt(pieces):
    try:
        told = repr(databases.in_postgres(f"postgresql://reader:{''.join(pieces)}s3cret@db/statistics", ""))
    except FirstyearError as error:
        told = str(error)
    assert "s3cret" not in told


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mysql://db/statistics"], "cannot be read"),
        (["postgresql://db"], "cannot be read"),
        (["postgresql://db/statistics?sslpassword=s3cret"], "options may be"),
        (["postgresql://db/statistics", "--prefix", "a; drop"], "lower-case"),
        (["--prefix", "fy_"], "is for PostgreSQL"),
        (["-w", "{out}/none"], "no warehouse"),
        (["-w", "{out}", "-o", "{out}/warehouse.duckdb"], "part of the warehouse"),
    ],
)
def test_bad_arguments_write_nothing(tmp_path, arguments, message):
    given = ["-o", str(tmp_path / "a.zip"), *(argument.format(out=tmp_path) for argument in arguments)]
    with pytest.raises(FirstyearError, match=message):
        CliRunner().invoke(dashboard, given, catch_exceptions=False)
    assert not list(tmp_path.iterdir())


def test_a_path_that_superset_would_cut_short_is_refused(tmp_path):
    with pytest.raises(FirstyearError, match="Move the warehouse"):
        databases.in_file(tmp_path / "why?" / "warehouse.duckdb")
