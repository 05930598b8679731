"""`firstyear load`."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import click

from firstyear.api import Warehouse
from firstyear.cli.common_options import Command, on_warehouse, working
from firstyear.console import summaries
from firstyear.console.terminal import say
from firstyear.loaders.options import Options
from firstyear.warehouse.store.stamp import is_current


def with_load_options(command: Command) -> Command:
    for option in reversed(fields(Options)):
        flag = "--" + option.name.replace("_", "-")
        command = click.option(flag, multiple=option.default == (), **option.metadata)(command)
    return command


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@on_warehouse(builds=True)
@with_load_options
@click.option("--dry-run", is_flag=True, help="Say what would be loaded, and write nothing.")
def load(warehouse: Warehouse, files: tuple[str, ...], dry_run: bool, **options: Any) -> None:
    """Load files, folders or archives, all or nothing."""
    with working(warehouse, "Loading"):
        results = warehouse.load(files, dry_run=dry_run, **options)
    say((line for result in results for line in summaries.of_load(result)), err=not dry_run)
    sources = {result.source for result in results if result.status == "loaded"}
    if sources and is_current(warehouse.store, warehouse.store.read_manifest(), warehouse.resources):
        with warehouse.reading() as connection:
            say(summaries.of_new_findings(connection, sources))
            say(summaries.of_model_errors(connection))
