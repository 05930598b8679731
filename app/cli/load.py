"""`firstyear load`."""

from __future__ import annotations

from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any

import click
import duckdb

from firstyear.api import Warehouse
from firstyear.cli.common_options import Command, on_warehouse, working
from firstyear.cli.startup import spare_pandas
from firstyear.console import summaries, terminal
from firstyear.console.output import plain
from firstyear.console.terminal import say
from firstyear.loaders.options import Options

if TYPE_CHECKING:
    from firstyear.api import OnLoaded
    from firstyear.loading import LoadResult


def with_load_options(command: Command) -> Command:
    for option in reversed(fields(Options)):
        flag = "--" + option.name.replace("_", "-")
        command = click.option(flag, multiple=option.default == (), **option.metadata)(command)
    return command


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@on_warehouse(builds=True)
@with_load_options
@click.option("--dry-run", is_flag=True, help="Give every decision with its evidence, and write nothing.")
@click.option("--verbose", is_flag=True, help="Give every decision, where the default is a few lines.")
def load(warehouse: Warehouse, files: tuple[str, ...], dry_run: bool, verbose: bool, **options: Any) -> None:
    """Load files, folders or archives, all or nothing."""
    if warehouse.resources.engine == "duckdb":
        spare_pandas()
    lines: list[str] = []

    def summarise(connection: duckdb.DuckDBPyConnection, results: list[LoadResult]) -> None:
        lines[:] = summaries.of_loads(connection, results, verbose=verbose)

    results = _load(warehouse, files, dry_run, options, summarise)
    say(lines or (line for each in results for line in summaries.of_load(each, verbose=verbose)), err=not dry_run)


def _load(
    warehouse: Warehouse, files: tuple[str, ...], dry_run: bool, options: dict[str, Any], on_built: OnLoaded
) -> list[LoadResult]:
    """At a terminal, a question is asked. Anywhere else it is refused with the commands that answer it."""
    from firstyear.loaders.labels.periods import ANY_YEAR
    from firstyear.loading.options import command_for
    from firstyear.loading.questions import OpenQuestion

    try:
        with working(warehouse, "Loading"):
            return warehouse.load(files, dry_run=dry_run, on_built=on_built, **options)
    except OpenQuestion as question:
        if not (question.is_alone and terminal.is_attended()):
            raise question.for_warehouse(warehouse.folder) from None
        where = question.file + (f", row {question.row}" if question.row else "")
        chosen = terminal.choose(
            plain(f"{where}: {question.problem}."), [plain(str(each)) for each in question.answers]
        )
        if chosen is None:
            raise question.for_warehouse(warehouse.folder) from None
        answer = question.answers[chosen].options
        if answer.year == ANY_YEAR:
            answer = replace(answer, year=terminal.ask("Which year?"))
    say(["To load it so without being asked:", command_for(files, answer, warehouse.folder)])
    return _load(warehouse, files, dry_run, asdict(answer), on_built)
