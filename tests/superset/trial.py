"""The dashboard in a real Superset, over the file and over PostgreSQL: `make test-superset`.

It runs in Superset's environment, and uses firstyear as a command. Its arguments are that command, and a folder for
the screenshots and Superset's log.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import uuid
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

import psycopg2

from tests.superset import browser, server
from tests.superset.expected import CASES, FIGURES, REGISTER, rounded


@contextmanager
def empty_database(url):
    name = f"firstyear_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(url)) as admin:
        admin.autocommit = True
        admin.cursor().execute(f"create database {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            admin.cursor().execute(f"drop database {name} with (force)")


def uuids_in(path):
    with zipfile.ZipFile(path) as bundle:
        documents = {name: json.loads(bundle.read(name)) for name in bundle.namelist()}
    return {name.removeprefix("firstyear/").removesuffix(".yaml"): each.get("uuid") for name, each in documents.items()}


def check(superset, path, output, database_password=None):
    """Import the zip twice, as a user may, and try its charts. Returns its uuids."""
    before = superset.ask("GET", "dashboard/")["count"]
    for _ in range(2):
        superset.import_zip(path, database_password)
    assert superset.ask("GET", "dashboard/")["count"] == before + 1
    uuids = uuids_in(path)
    for chart, selection, expected in FIGURES:
        found = superset.figures(uuids[f"charts/{chart}"], selection)
        assert rounded(found) == rounded(expected), f"{path.stem}: {chart} of {selection} is {found}, not {expected}"
    charts = {name.removeprefix("charts/") for name in uuids if name.startswith("charts/")}
    assert charts == {chart for chart, *_ in FIGURES}, "every chart needs a figure in expected.py"
    dashboard = superset.ask("GET", f"dashboard/{uuids['dashboards/firstyear']}")["result"]
    browser.visit(superset, dashboard["id"], output, path.stem)
    print(f"{path.stem}: {len(FIGURES)} selections of {len(charts)} charts are right, and the tabs work in Chromium.")
    return uuids


def trial(superset, command, scratch, url, output):
    def firstyear(verb, *arguments):
        done = subprocess.run([command, verb, "-w", scratch / "São Tomé data", *arguments], capture_output=True)
        assert done.returncode == 0, done.stderr.decode()

    for case in CASES:
        firstyear("load", case, "--source", case.stem)
    firstyear("dashboard", "-o", scratch / "file.zip")
    firstyear("publish", url, "--prefix", "fy_")
    firstyear("dashboard", url, "--prefix", "fy_", "-o", scratch / "postgres.zip")
    over_file = check(superset, scratch / "file.zip", output)
    over_postgres = check(superset, scratch / "postgres.zip", output, unquote(urlsplit(url).password or ""))

    (late := scratch / "late.csv").write_text("place,year,births,infant deaths\nNortham,2023,20000,124\n")
    firstyear("load", late, "--source", "register")
    firstyear("publish", url, "--prefix", "fy_")
    for uuids in (over_file, over_postgres):
        assert superset.figures(uuids["charts/rate"], REGISTER) == {(): [1000 * (376 + 124) / 100_000]}
    print("Both show a later load, with no new import.")


def main(command, output):
    if not (postgres := os.environ.get("FIRSTYEAR_TEST_POSTGRES")):
        sys.exit("Set FIRSTYEAR_TEST_POSTGRES to the URL of a superuser on a scratch PostgreSQL server.")
    if not shutil.which("chromium"):
        sys.exit("Install Chromium.")
    output.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as scratch,
        empty_database(postgres) as url,
        server.running(scratch, output / "superset.log") as superset,
    ):
        trial(superset, command, Path(scratch), url, output)
    print(f"The screenshots are in {output}.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
