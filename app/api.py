"""The Python interface. The command line is a thin layer over it.

Heavy libraries are imported inside the methods that need them, so that a query starts quickly.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from firstyear.warehouse import interrupts, session
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import Load, Manifest, Store, recovery, without_totals

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

    from firstyear.loading import LoadResult
    from firstyear.warehouse.build import OnBuilt, Progress

    OnLoaded = Callable[[duckdb.DuckDBPyConnection, list[LoadResult]], None]

PathLike = str | os.PathLike[str]


def connect(
    folder: PathLike | None = None, *, memory: str | None = None, threads: int | None = None, engine: str | None = None
) -> Warehouse:
    """The warehouse in `folder` (default: $FIRSTYEAR_WAREHOUSE, then ./firstyear-data). The first load creates it."""
    chosen: dict[str, Any] = {"memory": memory, "threads": threads, "engine": engine}
    resources = Resources(**{name: value for name, value in chosen.items() if value is not None})
    return Warehouse(folder or os.environ.get("FIRSTYEAR_WAREHOUSE") or "firstyear-data", resources)


class Warehouse:
    """A warehouse folder. It holds nothing open between calls, so each call sees the latest load."""

    def __init__(self, folder: PathLike, resources: Resources | None = None) -> None:
        self.store = Store(folder)
        self.resources = resources or Resources()
        self.progress: Progress = lambda step, done, total: None

    def __repr__(self) -> str:
        return f"Warehouse({str(self.folder)!r})"

    def __enter__(self) -> Warehouse:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """There is nothing to release. It is here for code that closes what it connects to."""

    @property
    def folder(self) -> Path:
        return self.store.folder

    def changing(
        self, *, create: bool = False, afresh: bool = False, mend: bool = False, on_built: OnBuilt | None = None
    ) -> AbstractContextManager[Manifest]:
        """The manifest, to be edited all or nothing."""
        how = {"create": create, "afresh": afresh, "mend": mend}
        return session.changing(self.store, self.resources, self.progress, on_built, **how)

    @contextmanager
    def reading(self, suppress: int | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
        """A read-only DuckDB connection; with `suppress`, to a copy that withholds counts under that number."""
        with session.reading(self.store, self.resources) as connection:
            if suppress is None:
                yield connection
            else:
                from firstyear.warehouse.publish.suppression import suppressed_copy

                with suppressed_copy(connection, self.store, self.resources, suppress) as copy:
                    yield copy

    @contextmanager
    def querying(self, query: str, suppress: int | None) -> Iterator[duckdb.DuckDBPyConnection]:
        """`reading`, made ready for a user's query. Suppression leaves out the job tables, which quote old figures."""
        with self.reading(suppress) as connection, session.plain_errors():
            session.prepare(connection, query, None if suppress else self.store.job_log)
            yield connection

    def load(
        self,
        *files: PathLike | Iterable[PathLike],
        dry_run: bool = False,
        on_built: OnLoaded | None = None,
        **options: Any,
    ) -> list[LoadResult]:
        """Load files, folders or archives, all or nothing. The options are those of `firstyear load`.

        `on_built` may query the new database before the load takes effect. If it raises, nothing is loaded.
        """
        from firstyear import loading

        paths = [path for item in files for path in ([item] if isinstance(item, str | os.PathLike) else item)]
        chosen = loading.options_from(options)
        if dry_run:
            with interrupts.noticed():
                return loading.dry_run(paths, chosen, self.resources)
        results: list[LoadResult] = []
        with self.changing(create=True, on_built=on_built and (lambda built: on_built(built, results))) as manifest:
            results += loading.add_files(self.store, manifest, paths, chosen, self.resources, self.progress)
        return results

    def unload(self, *names: str, source: str | None = None, ids: Iterable[int] = ()) -> list[Load]:
        """Remove loads, with their totals: by source or file name, or by id. Cells that they replaced come back."""
        ids = set(ids)
        if not (names or source or ids):
            raise FirstyearError("Name a source or a file to unload. `firstyear status` lists them.")
        with self.changing() as manifest:
            loads = [load for load in manifest.loads if source in (None, load.source, without_totals(load.source))]
            gone = [] if names or ids else loads
            unlisted = recovery.unlisted(self.store, manifest, self.resources) if ids else []
            loads = loads + [load for load in unlisted if load.load_id in ids and source in (None, load.source)]
            for name in (*names, *ids):
                matches = (
                    [load for load in loads if name in (load.source, without_totals(load.source), load.load_id)]
                    or [load for load in loads if load.file == name]
                    or [load for load in loads if Path(str(name)).name in load.file_names]
                )
                if not matches:
                    raise FirstyearError(f"No load matches {name!r}. `firstyear status` lists the sources and files.")
                sources = sorted({without_totals(load.source) for load in matches})
                if len(sources) > 1 and len({load.sha256 for load in matches}) > 1:
                    listed = ", ".join(sources)
                    raise FirstyearError(f"Different files called {name} are in {listed}. Choose with --source.")
                gone += [load for load in matches if load not in gone]
            if not gone:
                raise FirstyearError(f"There is no source {source!r}. `firstyear status` lists them.")
            gone += manifest.remove(gone)
            for load in unlisted:
                if load in gone:
                    recovery.forget(self.store, load)
        return gone

    def recover(self, ids: Iterable[int] = ()) -> list[Load]:
        """Bring back the loads that the manifest does not list, or those with `ids`. A lost manifest is made again."""
        with self.changing(afresh=True, mend=True) as manifest:
            return recovery.bring_back(self.store, manifest, ids, self.resources)

    def rebuild(self) -> None:
        """Check every Parquet file against its checksum, and build the database from them."""
        with self.changing(afresh=True):
            pass

    def sql(
        self, query: str, parameters: object = None, *, arrow: bool = False, suppress: int | None = None
    ) -> pd.DataFrame | pa.Table:
        """The query's result as a pandas frame, or as an Arrow table."""
        with self.querying(query, suppress) as connection:
            result = session.result_of(connection, query, parameters)
            return result.to_arrow_table() if arrow else result.df()

    def check(self) -> pd.DataFrame:
        """The data-quality findings, the gravest first."""
        return self.sql(FINDINGS)

    def report(
        self,
        name: str | None = None,
        output: PathLike | None = None,
        *,
        place: str | None = None,
        source: str | None = None,
        period: str | None = None,
        suppress: int | None = None,
    ) -> list[Path]:
        """Write one report, or the whole site. Returns the report's pages, or the site's top ones, the index first."""
        from firstyear import reporting

        names = [name] if name else []
        with self.reading(suppress) as connection:
            scope = reporting.scope_of(connection, place, source, period, suppress)
            return reporting.write(self.store, connection, names, scope, output, self.progress)

    def publish(self, url: str, *, prefix: str = "", suppress: int | None = None) -> dict[str, int]:
        """Copy the results into PostgreSQL, in one transaction. Returns the rows of each table."""
        from firstyear.warehouse.publish.postgres import publish

        with self.reading(suppress) as connection:
            return publish(connection, self.store, url, prefix, self.progress, suppressed=bool(suppress))

    def alias(self, name: str, place: str | None) -> None:
        """Take `name` for `place` in every source, now and in later loads. None removes the alias."""
        from firstyear import aliases

        with self.changing() as manifest:
            aliases.set_alias(self.store, manifest, name, place)

    def borrow(self, source: str, births_from: str | None) -> None:
        """Give the deaths of `source` the births of another source, wherever it has none. None undoes it."""
        from firstyear import borrowing

        if births_from is not None:
            with self.reading() as connection:
                borrowing.check(connection, source, births_from)
        with self.changing() as manifest:
            borrowing.set_lender(manifest, source, births_from)

    def panel(
        self, name: str, *, source: str | None, places: Iterable[str] = (), years: str = "", anchor: str = "6-12"
    ) -> None:
        """Define a panel with complete registration, for models.underregistration. No source removes it."""
        from firstyear import panels

        with self.reading() as connection:
            members = panels.panel_places(connection, source, places) if source else []
        with self.changing() as manifest:
            panels.set_panel(manifest, name, source, members, years, anchor)

    def set(self, *, previous_share: float) -> None:
        """Set the weight a of the weighted_births method."""
        if not 0 <= previous_share <= 1:
            raise FirstyearError(f"previous_share is a share, from 0 to 1, and {previous_share} is not.")
        with self.changing() as manifest:
            manifest.settings["previous_share"] = float(previous_share)


FINDINGS = """
select severity, rule, source, place, period, message from quality.findings
order by case severity when 'error' then 0 when 'warning' then 1 else 2 end, source, rule, place, period, message
"""
