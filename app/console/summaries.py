"""What the command line prints about loads, findings and the warehouse's state."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import duckdb

from firstyear.api import FINDINGS, Warehouse
from firstyear.console.output import plain, text_table
from firstyear.warehouse.sqltext import literal
from firstyear.warehouse.store import Load, recovery

if TYPE_CHECKING:
    from firstyear.loading import LoadResult

MOST_NAMES = 30
MOST_REMARKS = 5
MOST_QUERIES = 5  # For the headline rates of one command.
PRESSING_NOTES = ("no_rate", "left_from_earlier_version", "revised_counts", "retired_cells")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def of_load(result: LoadResult, *, verbose: bool = False, headline: str | None = None) -> Iterator[str]:
    """A few lines, or with `verbose` or in a dry run, every decision. A `headline` stands instead of the file's own."""
    heading = plain(f"{result.file} ({result.format}) > source {result.source}")
    if result.status == "unchanged":
        yield f"{heading}: already loaded as load {result.load_id}, so nothing changed."
        return
    verbose = verbose or result.status == "dry run"
    yield f"{heading}: " + (f"load {result.load_id}" if result.load_id else "dry run, nothing written")
    remarks = result.understood if verbose else result.assumed[:MOST_REMARKS]
    skipped = f", skipped {sum(result.skipped.values()):,}" if result.skipped else ""
    scope = [f"Kept {_counted(result.rows_kept, 'row')}{skipped}: {result.overview.scope}."] * bool(
        result.overview.scope
    )
    figure = [f"{text}."] if (text := headline or result.overview.headline) and (verbose or not result.branch) else []
    yield from (f"  {plain(line)}" for line in [*(scope or result.understood[: not verbose]), *figure, *remarks])
    if verbose:
        cells = ", ".join(f"{count:,} of {table.replace('_', ' ')}" for table, count in result.cells.items())
        yield from [f"  Cells: {cells}."] * bool(cells)
        yield from (f"  Skipped {_counted(count, 'row')}: {plain(why)}." for why, count in result.skipped.items())
    if result.replaced:
        yield f"  Replaced {_counted(result.replaced, 'cell')} of earlier loads of this source."
    if result.status == "dry run":
        yield from (f"  {finding.severity}: {plain(finding.message)}" for finding in result.findings)


def of_loads(connection: duckdb.DuckDBPyConnection, results: list[LoadResult], *, verbose: bool) -> Iterator[str]:
    """Each with a rate, and then their findings. Nothing, if none of them was new."""
    if not (sources := {result.source for result in results if result.status == "loaded"}):
        return
    last = {result.source: result for result in results if not result.branch and not result.overview.has_rate}
    of_file = {(result.file, result.source): result for result in results}
    for result in results:
        shown = of_file.get((result.file, f"{result.source}: totals"), result)
        shown = shown if shown.overview.is_of_one_place else result
        is_last = last.get(result.source) is result and len(last) <= MOST_QUERIES and result.overview.scope
        headline = headline_rate(connection, shown.source) if is_last else None
        yield from of_load(result, verbose=verbose, headline=headline or shown.overview.headline)
    yield from of_new_findings(connection, sources)
    yield from of_model_errors(connection)


def headline_rate(connection: duckdb.DuckDBPyConnection, source: str) -> str | None:
    """The latest infant mortality rate of the source's largest place, for a file whose own cells give none."""
    for relation in ("staging.main_rates", "rates.estimates"):  # The first is quicker, but has no months.
        query = f"""
            select place, period, rate, method from {relation}
            where source = {literal(source)} and indicator = 'imr' and sex = 'total' and subgroup = 'all'
            order by length(period) = 7, period_end desc, period_start desc, method <> 'conventional',
                deaths desc nulls last, place, method
            limit 1
        """
        for place, period, rate, method in connection.execute(query).fetchall():
            return f"{place}, {period}: infant mortality {rate:.1f} per 1,000 ({method.replace('_', ' ')})"
    return None


def of_findings(rows: list[tuple[str, ...]]) -> Iterator[str]:
    for severity, rule, source, place, period, message in rows:
        yield plain(f"{severity}: {', '.join(filter(None, (source, place, period)))} [{rule}]")
        yield textwrap.fill(plain(message), 110, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def of_new_findings(connection: duckdb.DuckDBPyConnection, sources: set[str], most: int = 8) -> Iterator[str]:
    """The errors and warnings of the sources that were just loaded, with the notes that call for action."""
    rows = [row for row in connection.execute(FINDINGS).fetchall() if row[2] in sources]
    shown = [row for row in rows if row[0] != "note" or row[1] in PRESSING_NOTES][:most]
    yield from of_findings(shown)
    if len(rows) > len(shown):
        yield f"`firstyear check` lists {_counted(len(rows) - len(shown), 'more finding')}."


def of_model_errors(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    for file, line, message in connection.execute("select * from core.model_errors").fetchall():
        yield f"Not built: {file}{f', line {line}' if line else ''}: {message}"


def of_unlisted(loads: list[Load]) -> Iterator[str]:
    if loads:
        yield "\nKept, but not in manifest.json, and so in no figure:"
        for load in loads:
            files = ", ".join(part["path"] for part in load.parts.values())
            yield plain(f"  Load {load.load_id} of {load.source}, from {load.file} at {load.loaded_at}: {files}")
        yield "To bring them back: firstyear recover. To delete one: firstyear unload --id N"


def of_status(warehouse: Warehouse) -> Iterator[str]:
    with warehouse.reading() as connection:
        manifest = warehouse.store.read_manifest()
        yield f"Warehouse {warehouse.folder} (format {manifest.format_version})"
        for query in (
            "select source, holds, places, first_year, last_year from core.sources order by source",
            """
            select load_id as id, source, file, format, loaded_at, rows_kept, rows_skipped from core.loads
            order by id
            """,
        ):
            result = connection.execute(query)
            yield "\n" + text_table([column[0] for column in result.description], result.fetchall())
        yield from of_unlisted(recovery.unlisted(warehouse.store, manifest, warehouse.resources))
        query = "select distinct place from core.places where kind = 'unmatched' order by place"
        if unmatched := [plain(place) for (place,) in connection.execute(query).fetchall()]:
            more = f", and {len(unmatched) - MOST_NAMES:,} more in core.places" if len(unmatched) > MOST_NAMES else ""
            yield f"\nNames not matched to a known place: {'; '.join(unmatched[:MOST_NAMES])}{more}."
            yield "They work as they are. To join one to another name: firstyear alias NAME PLACE"
        for name, target in manifest.aliases.items():
            yield plain(f"Alias: {name} > {target['place']}")
        for name, panel in manifest.panels.items():
            years = ",".join(f"{first}-{last}" for first, last in panel["years"]) or "all years"
            members = "; ".join(panel["places"]) or "all places"
            yield plain(f"Panel {name}: {panel['source']}, {members}, {years}, anchored on {panel['anchor']}")
        for source, lender in manifest.borrowings.items():
            yield plain(f"Borrowing: {source} takes its births from {lender}")
        for name, value in manifest.settings.items():
            yield f"Setting: {name} = {value:g}"
        query = "select severity, count(*) from quality.findings group by severity"
        found = dict(connection.execute(query).fetchall())
        yield "\nFindings: " + ", ".join(_counted(found.get(s, 0), s) for s in ("error", "warning", "note")) + "."
        yield from of_model_errors(connection)


def of_panel(connection: duckdb.DuckDBPyConnection, name: str) -> str:
    query = (
        "select count(distinct (source, place, sex, subgroup, period)) from models.underregistration where panel = ?"
    )
    ((judged,),) = connection.execute(query, [name]).fetchall()
    if judged:
        return f"The panel judges {judged:,} series; see models.underregistration and models.panel_statistics."
    return (
        "The panel judges no series yet. It needs at least 5 members of one sex that have the anchor's age band, "
        "and for a panel of many places, the same period as the series to be judged."
    )
