"""`firstyear load`."""

from __future__ import annotations

from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any

import click

from firstyear.api import Warehouse
from firstyear.cli.common_options import Command, on_warehouse, working
from firstyear.console import summaries, terminal
from firstyear.console.output import plain
from firstyear.console.terminal import say
from firstyear.loaders.options import Options
from firstyear.warehouse.store.stamp import open_if_current

if TYPE_CHECKING:
    from firstyear.loading import LoadResult

MOST_QUERIES = 5  # For the headline rates of one command.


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
    results = _load(warehouse, files, dry_run, options)
    sources = {result.source for result in results if result.status == "loaded"}
    store = warehouse.store
    if not (sources and (connection := open_if_current(store, store.read_manifest(), warehouse.resources))):
        say((line for result in results for line in summaries.of_load(result, verbose=verbose)), err=not dry_run)
        return
    with connection:
        last = {result.source: result for result in results if not result.branch and not result.overview.has_rate}
        of_file = {(result.file, result.source): result for result in results}
        for result in results:
            shown = of_file.get((result.file, f"{result.source}: totals"), result)
            shown = shown if shown.overview.is_of_one_place else result
            is_last = last.get(result.source) is result and len(last) <= MOST_QUERIES and result.overview.scope
            headline = summaries.headline_rate(connection, shown.source) if is_last else None
            say(summaries.of_load(result, verbose=verbose, headline=headline or shown.overview.headline))
        say(summaries.of_new_findings(connection, sources))
        say(summaries.of_model_errors(connection))


def _load(warehouse: Warehouse, files: tuple[str, ...], dry_run: bool, options: dict[str, Any]) -> list[LoadResult]:
    """At a terminal, a question is asked. Anywhere else it is refused with the commands that answer it."""
    from firstyear.loaders.labels.periods import ANY_YEAR
    from firstyear.loading.options import command_for
    from firstyear.loading.questions import OpenQuestion

    try:
        with working(warehouse, "Loading"):
            return warehouse.load(files, dry_run=dry_run, **options)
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
    return _load(warehouse, files, dry_run, asdict(answer))
