"""A scratch Superset on loopback, and a client of its API. This runs in Superset's own environment."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from pathlib import Path

import requests

from tests.superset.expected import keys_and_metrics


class Superset:
    def __init__(self, url, password):
        self.url, self.password, self.session = url, password, requests.Session()
        self.session.trust_env = False
        login = {"username": "admin", "password": password, "provider": "db"}
        token = self.ask("POST", "security/login", json=login)["access_token"]
        self.session.headers["Authorization"] = f"Bearer {token}"
        self.session.headers["X-CSRFToken"] = self.ask("GET", "security/csrf_token/")["result"]

    def ask(self, method, path, **options):
        response = self.session.request(method, f"{self.url}/api/v1/{path}", timeout=300, **options)
        assert response.ok, f"{path}: {response.status_code} {response.text}"
        return response.json()

    def import_zip(self, path, database_password=None):
        form = {"overwrite": "true"}
        if database_password:
            form["passwords"] = json.dumps({"databases/firstyear.yaml": database_password})
        self.ask("POST", "dashboard/import/", data=form, files={"formData": (path.name, path.read_bytes())})

    def figures(self, chart_uuid, selection):
        """A stored chart's metrics by its keys, under a dashboard's filters."""
        params = json.loads(self.ask("GET", f"chart/{chart_uuid}")["result"]["params"])
        keys, metrics = keys_and_metrics(params)
        filters = [{"col": column, "op": "IN", "val": values} for column, values in selection.items()]
        filters += [
            {"col": each["subject"], "op": each["operator"], "val": each.get("comparator")}
            for each in params.get("adhoc_filters", [])
        ]
        query = {
            "datasource": {"id": int(params["datasource"].partition("__")[0]), "type": "table"},
            "queries": [{"columns": keys, "metrics": metrics, "filters": filters}],
        }
        (result,) = self.ask("POST", "chart/data", json=query)["result"]
        assert not result["rejected_filters"], result["rejected_filters"]
        if "year" in keys:
            for row in result["data"]:
                row["year"] = date(1970, 1, 1) + timedelta(milliseconds=row["year"])
        return {tuple(row[key] for key in keys): [row[metric] for metric in metrics] for row in result["data"]}


def _wait_for(port, server):
    deadline = time.monotonic() + 300
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.5)
    raise RuntimeError("Superset did not start. See its log.")


@contextmanager
def running(home, log_path):
    """Set Superset up as docs/superset.md does, with no settings of its own."""
    password = secrets.token_hex(16)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SUPERSET")}
    environment |= {"SUPERSET_HOME": str(home), "SUPERSET_SECRET_KEY": secrets.token_hex(32)}
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    admin = ["--username", "admin", "--firstname", "A", "--lastname", "Admin", "--email", "admin@example.org"]
    superset = Path(sys.executable).with_name("superset")
    with log_path.open("w") as log:
        options = {"env": environment, "cwd": home, "stdout": log, "stderr": log}
        for step in (["db", "upgrade"], ["fab", "create-admin", *admin, "--password", password], ["init"]):
            subprocess.run([superset, *step], check=True, **options)
        with subprocess.Popen([superset, "run", "--host", "127.0.0.1", "--port", str(port)], **options) as server:
            try:
                _wait_for(port, server)
                yield Superset(f"http://127.0.0.1:{port}", password)
            finally:
                server.terminate()
