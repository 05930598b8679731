"""`firstyear dashboard`."""

from __future__ import annotations

from pathlib import Path

import click

from firstyear.api import Warehouse
from firstyear.cli.common_options import on_warehouse, working
from firstyear.console.terminal import say
from firstyear.warehouse.errors import FirstyearError


@click.command()
@click.argument("url", required=False)
@on_warehouse()
@click.option("--prefix", default="", metavar="TEXT", help="The prefix that was given to publish.")
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    default="firstyear-superset.zip",
    help="Default: ./firstyear-superset.zip.",
)
def dashboard(warehouse: Warehouse, url: str | None, prefix: str, path: Path) -> None:
    """Write a dashboard for Superset to import. It reads the warehouse's file, or what was published to URL."""
    from firstyear.dashboard import databases, write_bundle

    if warehouse.store.owns(path):
        raise FirstyearError(f"{path} is part of the warehouse. Write the dashboard somewhere else.")
    if url is not None:
        database = databases.in_postgres(url, prefix)
    elif prefix:
        raise FirstyearError("--prefix is for PostgreSQL. Give the URL too, or leave it out.")
    else:
        with working(warehouse, "Opening"), warehouse.reading():  # This builds a file that is missing or out of date.
            database = databases.in_file(warehouse.store.database.resolve())
    write_bundle(database, path)
    say("In Superset, choose Dashboards, then Import dashboards, and give this file.")
    if database.needs_password:
        say("The password is not in it. Superset will ask for it.")
    say(str(path), err=False)
