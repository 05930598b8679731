import os
import shutil
import uuid
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import firstyear
from firstyear.demo import load_demo
from tests.helpers import SMALL, warehouse_of

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The folder of real files, which is not part of the repository."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the real files are not in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo warehouse, without its reports. Do not change it."""
    warehouse = firstyear.connect(tmp_path_factory.mktemp("demo"))
    load_demo(warehouse)
    return warehouse


@pytest.fixture(scope="session")
def small_original(tmp_path_factory):
    return warehouse_of(tmp_path_factory.mktemp("small"), town=SMALL)


@pytest.fixture
def small(small_original, tmp_path):
    """A warehouse of two years of one place, to be changed at will."""
    return firstyear.connect(shutil.copytree(small_original.folder, tmp_path / "warehouse"))


@pytest.fixture(scope="session")
def postgres_server():
    if not (url := os.environ.get("FIRSTYEAR_TEST_POSTGRES")):
        pytest.skip("set FIRSTYEAR_TEST_POSTGRES to the URL of a superuser on a scratch PostgreSQL server")
    return url


@pytest.fixture
def postgres(postgres_server):
    """The URL of an empty database."""
    import psycopg

    name = f"firstyear_{uuid.uuid4().hex}"
    with psycopg.connect(postgres_server, autocommit=True) as admin:
        admin.execute(f"create database {name}")
        yield f"{postgres_server.rpartition('/')[0]}/{name}"
        admin.execute(f"drop database {name} with (force)")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI everything is installed, so a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"no test may skip in CI: {report.longrepr}"
    return report
