"""The command line. Results go to standard output, messages to standard error; bad input is exit 2."""

from __future__ import annotations

import atexit
import gc
import sys
from pathlib import Path
from typing import Any

import click

from firstyear.api import FINDINGS, Warehouse, connect
from firstyear.cli import dashboard, load
from firstyear.cli.common_options import on_warehouse, say_model_errors, suppress_option, working
from firstyear.console import output, summaries, terminal
from firstyear.console.progress import progress_bar
from firstyear.console.terminal import Commands, say
from firstyear.warehouse.errors import FirstyearError


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="firstyear")
def cli() -> None:
    """A data warehouse for infant mortality. Start with `firstyear demo` or `firstyear load FILE`."""


@cli.command()
@click.argument("folder", metavar="[DIR]", default="firstyear-demo")
def demo(folder: str) -> None:
    """Build a warehouse from the bundled data, and write its reports into it."""
    from firstyear.demo import build_demo

    warehouse = connect(folder)
    with working(warehouse, "Demo"):
        index, *_ = build_demo(warehouse)
    say(f"The demo warehouse is in {warehouse.folder}. Try:")
    say(f'  firstyear sql -w "{folder}" "select * from compare.diagnosis"\nIts reports start at:')
    say(str(index), err=False)


cli.add_command(load.load)
cli.add_command(dashboard.dashboard)


@cli.command()
@click.argument("query")
@on_warehouse()
@click.option("--format", "form", type=click.Choice(output.FORMATS), help="Default: by the file's name, else table.")
@click.option("-o", "--output", "path", type=click.Path(dir_okay=False, path_type=Path), help="Write to this file.")
@suppress_option
def sql(warehouse: Warehouse, query: str, form: str | None, path: Path | None, suppress: int | None) -> None:
    """Run a query. Give - to read it from standard input. It cannot alter the warehouse."""
    form = output.format_for(form, path)
    if path and warehouse.store.owns(path):
        raise FirstyearError(f"{path} is part of the warehouse. Write the result somewhere else.")
    text = terminal.read_query() if query == "-" else query
    with warehouse.querying(text, suppress) as connection:
        with working(warehouse, "Querying"):
            printed = output.write(connection, text, form, path)
        sys.stdout.writelines(printed)


@cli.command()
@click.argument("name", required=False)
@on_warehouse()
@click.option("-o", "--output", "folder_out", metavar="DIR", help="Default: the warehouse's reports folder.")
@click.option("--place", metavar="NAME", help="Report on this place alone.")
@click.option("--source", metavar="NAME", help="Report on this source alone.")
@click.option("--period", metavar="PERIOD", help="Where a report looks at one period closely, look at this one.")
@suppress_option
def report(warehouse: Warehouse, name: str | None, folder_out: str | None, **chosen: Any) -> None:
    """Write the site, which starts at index.html, or one report of it.

    NAME is profile, methods, sources, survey, surveys, cohort, underregistration, age-pattern, quality, or your own.
    """
    with working(warehouse, "Reporting"):
        pages = warehouse.report(name, folder_out, **chosen)
    say_model_errors(warehouse)
    say(map(str, pages), err=False)


@cli.command()
@on_warehouse()
def check(warehouse: Warehouse) -> None:
    """Print the data-quality findings. Exit 1 if any is an error."""
    with warehouse.reading() as connection:
        rows = connection.execute(FINDINGS).fetchall()
    say(summaries.of_findings(rows) if rows else "No findings.", err=False)
    say_model_errors(warehouse)
    if any(severity == "error" for severity, *_ in rows):
        sys.exit(1)


@cli.command()
@click.argument("job", metavar="JOB.toml", type=click.Path(path_type=Path))
@click.option("--force", is_flag=True, help="Report and publish even if nothing has changed.")
def run(job: Path, force: bool) -> None:
    """Load, check, report and publish, for a scheduler. Exit 1 on findings at the job's threshold, 2 on failure."""
    from firstyear.jobs.running import run_job

    with progress_bar("Running") as progress:
        outcome = run_job(job, force=force, progress=progress)
    say(outcome.lines)
    sys.exit(outcome.exit_code)


@cli.command()
@click.argument("url")
@on_warehouse()
@click.option("--prefix", default="", metavar="TEXT", help="Put this before each schema's name, as in firstyear_.")
@suppress_option
def publish(warehouse: Warehouse, url: str, prefix: str, suppress: int | None) -> None:
    """Copy the results into PostgreSQL, in one transaction."""
    with working(warehouse, "Publishing"):
        tables = warehouse.publish(url, prefix=prefix, suppress=suppress)
    say_model_errors(warehouse)
    say(f"Published {len(tables)} tables with {sum(tables.values()):,} rows.")


@cli.command()
@on_warehouse()
def status(warehouse: Warehouse) -> None:
    """List the sources, the loads, and the place names that were not matched."""
    say(summaries.of_status(warehouse), err=False)


@cli.command()
@click.argument("name", required=False)
@on_warehouse()
def describe(warehouse: Warehouse, name: str | None) -> None:
    """List the tables, views and functions, or give one's columns and lineage."""
    from firstyear.cli import describing
    from firstyear.warehouse.build.own_models import catalog_of

    catalog, _ = catalog_of(warehouse.store)
    if name is None:
        say(describing.overview(catalog), err=False)
        return
    with warehouse.reading() as connection:
        say(describing.describe(connection, catalog, name), err=False)


@cli.command()
@click.argument("names", metavar="[SOURCE|FILE]...", nargs=-1)
@on_warehouse(builds=True)
@click.option("--source", metavar="NAME", help="Unload this source, or look for the files in it alone.")
@click.option("--id", "ids", type=int, multiple=True, metavar="N", help="Unload this load; status gives the ids.")
def unload(warehouse: Warehouse, names: tuple[str, ...], source: str | None, ids: tuple[int, ...]) -> None:
    """Remove sources or files. Cells that they had replaced come back."""
    with working(warehouse, "Unloading"):
        gone = warehouse.unload(*names, source=source, ids=ids)
    say(output.plain(f"Unloaded {load.file} (load {load.load_id}) from {load.source}.") for load in gone)


@cli.command()
@on_warehouse(builds=True)
@click.option("--id", "ids", type=int, multiple=True, metavar="N", help="Bring back this load; status gives the ids.")
def recover(warehouse: Warehouse, ids: tuple[int, ...]) -> None:
    """Bring back the loads that an old, lost or damaged manifest does not list."""
    with working(warehouse, "Recovering"):
        back = warehouse.recover(ids)
    lines = [output.plain(f"Brought back {load.file} (load {load.load_id}) into {load.source}.") for load in back]
    say(lines or "No load was brought back.")


@cli.command()
@on_warehouse(builds=True)
def rebuild(warehouse: Warehouse) -> None:
    """Check the Parquet files, and build the database from them."""
    with working(warehouse, "Building"):
        warehouse.rebuild()
    say_model_errors(warehouse)
    say(f"Rebuilt {warehouse.store.database}.")


@cli.command()
@click.argument("name")
@click.argument("place", required=False)
@on_warehouse(builds=True)
@click.option("--remove", is_flag=True, help="Remove the alias.")
def alias(warehouse: Warehouse, name: str, place: str | None, remove: bool) -> None:
    """Take NAME for PLACE in every source, now and in later loads."""
    if remove == (place is not None):
        raise FirstyearError("Give either the PLACE that the name stands for, or --remove.")
    with working(warehouse, "Building"):
        warehouse.alias(name, place)


@cli.command()
@click.argument("source")
@on_warehouse(builds=True)
@click.option("--births-from", metavar="OTHER", help="The source that has the births.")
@click.option("--remove", is_flag=True, help="Stop borrowing.")
def borrow(warehouse: Warehouse, source: str, births_from: str | None, remove: bool) -> None:
    """Give the deaths of SOURCE the births of another source. Its rates are flagged, and follow that source."""
    from firstyear import borrowing

    if remove == (births_from is not None):
        raise FirstyearError("Give either --births-from OTHER, or --remove.")
    with working(warehouse, "Building"):
        warehouse.borrow(source, births_from)
    with warehouse.reading() as connection:
        say(output.plain(borrowing.summary(connection, source, births_from)))


@cli.command()
@click.argument("name")
@on_warehouse(builds=True)
@click.option("--source", metavar="NAME", help="The source whose registration is complete.")
@click.option("--place", "places", multiple=True, metavar="NAME", help="A member. Default: all the source's places.")
@click.option("--years", default="", metavar="YEARS", help="As in 1921-1927,1929-1960. Default: all.")
@click.option("--anchor", type=click.Choice(["6-12", "postneonatal"]), default="6-12", help="The rate to predict from.")
@click.option("--remove", is_flag=True, help="Remove the panel.")
def panel(warehouse: Warehouse, name: str, source: str | None, remove: bool, **members: Any) -> None:
    """Define a panel against which models.underregistration judges every other series."""
    if remove == (source is not None):
        raise FirstyearError("Give either the panel's --source, or --remove.")
    with working(warehouse, "Building"):
        warehouse.panel(name, source=source, **members)
    if source:
        with warehouse.reading() as connection:
            say(summaries.of_panel(connection, name))


@cli.command("set")
@click.argument("setting", type=click.Choice(["previous_share"]))
@click.argument("value", type=float)
@on_warehouse(builds=True)
def set_(warehouse: Warehouse, setting: str, value: float) -> None:
    """Change a setting. previous_share is the weight a of the weighted_births method."""
    with working(warehouse, "Building"):
        warehouse.set(**{setting: value})


@cli.command("spark-sql")
@on_warehouse()
@click.option("-o", "--output", "folder_out", default="spark-sql", metavar="DIR", help="Default: ./spark-sql.")
def spark_sql(warehouse: Warehouse, folder_out: str) -> None:
    """Write the models as Spark SQL over the warehouse's Parquet, numbered in the order to run them."""
    from firstyear.warehouse.spark import write_spark_sql

    with working(warehouse, "Translating"):
        count = write_spark_sql(warehouse.store, Path(folder_out))
    say(f"Wrote {count} files into {folder_out}.")


def main() -> None:
    gc.set_threshold(100_000)  # Imports make many objects and no garbage, so do not search them over and over,
    atexit.register(gc.freeze)  # nor once more on leaving.
    terminal.speak_utf8()
    cli(prog_name="firstyear")
