"""Choosing the pages to render, and where they go."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from firstyear import lookup
from firstyear.atlas import Atlas
from firstyear.reports import delivery
from firstyear.reports.ahead import Ahead
from firstyear.reports.page import Page, Row, slug
from firstyear.reports.profiles import Profiles
from firstyear.reports.rendering import NotAllowedByData, Renderer, Scope, TemplateError
from firstyear.warehouse.build import Progress
from firstyear.warehouse.errors import FirstyearError, FirstyearWarning
from firstyear.warehouse.resources import allowed_to
from firstyear.warehouse.store import Store

PROFILE = "profile"
ROOM_FOR_TWO = 4 * 10**9  # With this much memory, the profiles' queries run beside those of the reports.


@dataclass
class Rendered:
    files: dict[str, dict[str, bytes]] = field(default_factory=dict)  # By page, then by path; the index comes first.
    broken: list[str] = field(default_factory=list)  # The user's templates that failed.


def scope_of(
    connection: duckdb.DuckDBPyConnection,
    place: str | None,
    source: str | None,
    period: str | None,
    suppress: int | None,
) -> Scope:
    if source is not None:
        lookup.require_source(connection, source)
    if period is not None:
        period = str(period)
        if not connection.execute("select 1 from staging.period_rates where period = ? limit 1", [period]).fetchall():
            raise FirstyearError(f"There is no rate for the period {period!r}. Give a year, or a run as in 1956-1959.")
    return Scope(None if place is None else lookup.place_named(connection, place), source, period, suppress)


def render(
    store: Store,
    connection: duckdb.DuckDBPyConnection,
    names: Sequence[str],
    scope: Scope,
    progress: Progress,
    *,
    index: bool,
    revisions: Sequence[Row] = (),
    news: Sequence[Row] | None = None,
) -> Rendered:
    """The named reports, each of which must render; or with no names, the whole site.

    `revisions` and `news` are the figures that have changed, and those that are new, since a job's last run.
    """
    renderer = Renderer(connection, store.templates, scope, map_of=Atlas(connection).map_of)
    known = renderer.names()
    if unknown := [name for name in names if name not in (PROFILE, *known)]:
        listed = ", ".join(dict.fromkeys((PROFILE, *known)))
        raise FirstyearError(f"There is no report {unknown[0]!r}. The reports are: {listed}.")
    wanted = [name for name in names if name in known] if names else known  # A user's own profile keeps its name.
    profiles = Profiles(renderer) if not names or len(wanted) < len(names) else None
    steps = len(wanted) + (len(profiles.links) + 1 if profiles else 0)
    if profiles and names and not profiles.places:
        raise FirstyearError("The data do not allow a profile. It needs a place's births, deaths or rates.")
    pages, absent, main = [], {}, None
    broken = [f"{file}: a built-in page has this name. Rename it." for file in renderer.shadowed()]
    aside = profiles is not None and connection.execute("select current_setting('threads')").fetchall() != [(1,)]
    with ExitStack() as stack:
        unfinished: dict[str, Callable[[], dict[str, bytes]]] = {}

        def begin(page: Page, name: str | None = None) -> Page:
            unfinished[name or page.name] = page.files_later(stack, aside=aside)
            return page

        if aside and profiles and profiles.links and not names and (allowed_to(connection) or 0) >= ROOM_FOR_TWO:
            renderer.begin_rows_about(PROFILE, list(profiles.links), stack.enter_context(Ahead(connection)))
        if revisions:
            pages.append(begin(renderer.render("revisions", has_index=index, revisions=list(revisions))))
        for done, name in enumerate(wanted):
            progress(name, done, steps)
            try:
                pages.append(begin(renderer.render(name, has_index=index)))
            except NotAllowedByData as reason:
                if names:
                    raise FirstyearError(f"The data do not allow the {name} report. {reason}") from None
                absent[name] = reason.need
            except TemplateError as error:
                if len(names) == 1:
                    raise
                broken.append(str(error))
        if profiles and scope.place and not index:
            begin(profiles.page(scope.place, PROFILE), PROFILE)
        elif profiles:
            for done, page in enumerate(profiles.pages(set(unfinished), has_index=index), len(wanted)):
                progress(begin(page).title, done, steps)
                main = page if f"{page.name}.html" == profiles.links.get(profiles.main or "") else main
        files = {name: finish() for name, finish in unfinished.items()}
    if index:
        front = _front_page(renderer, profiles, main=main, pages=pages, absent=absent, broken=broken, news=news)
        files = {"index": front.files()} | files
    return Rendered(files, broken)


def _front_page(renderer: Renderer, profiles: Profiles | None, **context: Any) -> Page:
    largest = profiles.largest if profiles else []
    return renderer.render(
        "index",
        has_index=False,
        places=profiles.places if profiles else [],
        links=profiles.links if profiles else {},
        largest=[row["place"] for row in largest[:5]],
        notable=profiles.notable[:3] if profiles else [],
        **context,
    )


def write(
    store: Store,
    connection: duckdb.DuckDBPyConnection,
    names: Sequence[str],
    scope: Scope,
    output: str | os.PathLike[str] | None,
    progress: Progress,
) -> list[Path]:
    rendered, suppress = render(store, connection, names, scope, progress, index=not names), scope.suppress
    narrowed = [slug(part) for part in (scope.source, scope.place) if part] + (
        [f"suppressed-{suppress}"] if suppress else []
    )
    folder = Path(output).absolute() if output else store.folder / "-".join(["reports", *narrowed])
    delivery.write(folder, rendered.files, replace_all=not names, suppress=suppress)
    for problem in rendered.broken:
        warnings.warn(f"Not rendered: {problem}", FirstyearWarning, stacklevel=1)
    return [folder / f"{name}.html" for name in rendered.files if names or "/" not in name]
