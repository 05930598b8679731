"""Templates to pages."""

from __future__ import annotations

import base64
import hashlib
import re
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import duckdb
import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from firstyear.reports import charts, selection, wording
from firstyear.reports.ahead import Ahead
from firstyear.reports.page import Page, Row
from firstyear.reports.queries import ByPlace, Queries, QueryTag
from firstyear.warehouse import interrupts
from firstyear.warehouse.errors import FirstyearError

PAGES = Path(__file__).parent / "pages"
SUFFIX = ".html.j2"
# The built-in reports, in order. A user's templates follow by name.
REPORTS = ("methods", "sources", "survey", "surveys", "cohort", "underregistration", "age-pattern", "quality")
# The folders whose templates go by their bare names, which a user's cannot take. Any other is FOLDER/NAME.
_RESERVED = [PAGES / name for name in ("_frame", "index", "revisions", *REPORTS)]


class NotAllowedByData(FirstyearError):
    """The warehouse lacks what a report needs."""

    def __init__(self, need: str) -> None:
        self.need = need
        super().__init__(f"It needs {need}.")


class TemplateError(FirstyearError):
    """A user's template that cannot be rendered."""


@dataclass(frozen=True)
class Scope:
    """What the user narrowed the reports to. Queries see the first three as $place, $source and $period."""

    place: str | None = None
    source: str | None = None
    period: str | None = None
    suppress: int | None = None


class Renderer:
    def __init__(self, connection: duckdb.DuckDBPyConnection, own_templates: Path, scope: Scope, **given: Any) -> None:
        """Every template can use what is `given`."""
        self.queries, self.own_templates, self.scope = Queries(connection), own_templates, scope
        self.page = Page("")
        self.places: Sequence[str] = ()  # Those that pages will ask `rows_about`.
        self._texts: dict[str, str] = {}
        self._loader = jinja2.FileSystemLoader([*_RESERVED, PAGES, own_templates], encoding="utf-8-sig")
        self.environment = SandboxedEnvironment(
            loader=self._loader,
            extensions=[QueryTag, "jinja2.ext.do"],
            autoescape=True,
            auto_reload=False,
            optimized=False,  # Folding constants takes longer than it saves.
            undefined=jinja2.StrictUndefined,
            lstrip_blocks=True,
        )
        self.environment.filters |= wording.FILTERS | selection.FILTERS
        self.environment.globals |= given | {
            "scope": scope,
            "run_query": self._query,
            "rows_of": self.rows_of,
            "rows_about": self._rows_about,
            "loads_of": self._loads_of,
            "script_hash": _script_hash,
            "needs": self._needs,
            "export": lambda caption, rows: self.page.add_table(caption, rows),
            "remember": self._remember,
            "shade": charts.shade,
            "chart": {name: partial(self._figure, draw) for name, draw in charts.KINDS.items()},
        }
        for name in ("_words/words", "_parts"):
            parts = self.environment.get_template(name + SUFFIX).module
            self.environment.globals |= {key: part for key, part in vars(parts).items() if not key.startswith("_")}

    def names(self) -> list[str]:
        """The reports: ours, and each of the user's templates whose name does not start with an underscore or a dot."""
        own = {path.name.removesuffix(SUFFIX) for path in self.own_templates.glob(f"[!_.]*{SUFFIX}")}
        return [*REPORTS, *sorted(own - {folder.name for folder in _RESERVED})]

    def shadowed(self) -> list[str]:
        """The user's templates that are passed over because a built-in page has their name."""
        own = (path.name for path in self.own_templates.glob(f"*{SUFFIX}"))
        return sorted(f"templates/{name}" for name in own if _is_built_in(name))

    def render(self, name: str, template: str | None = None, **context: Any) -> Page:
        self.page, template = Page(name), (template or name) + SUFFIX
        try:
            html = self.environment.get_template(template).render(page=self.page, **context)
        except NotAllowedByData:
            raise
        except Exception as error:
            interrupts.check()
            if _is_built_in(template):
                raise
            raise TemplateError(f"{self._where(error, name)}: {' '.join(str(error).split())[:300]}") from None
        self.page.html, self.page.title = re.sub(r"\n{2,}", "\n", html).lstrip(), self.page.title or name
        return self.page

    def _where(self, error: Exception, name: str) -> str:
        """Jinja puts a template's own file and line into the traceback."""
        for frame in reversed(traceback.extract_tb(error.__traceback__)):
            if (path := Path(frame.filename)).is_relative_to(self.own_templates):
                return f"templates/{path.relative_to(self.own_templates).as_posix()}, line {frame.lineno}"
        return f"templates/{name}{SUFFIX}"

    def _query(self, text: str, row: Row | None = None, /, **given: Any) -> list[Row]:
        """Run SQL. A $name in it is bound to a keyword, else to a column of `row`, else to the scope."""
        return self.queries.run(self.page, text, vars(self.scope) | (row or given.get("row") or {}) | given)

    def _text(self, name: str) -> str:
        if name not in self._texts:
            self._texts[name] = self._loader.get_source(self.environment, f"{name}.sql")[0]
        return self._texts[name]

    def rows_of(self, name: str, row: Row | None = None, /, **given: Any) -> list[Row]:
        """Run the query in the file `name`.sql."""
        return self._query(self._text(name), row, **given)

    def _rows_about(self, name: str, place: str) -> list[Row]:
        places = self.places if place in self.places else [place]
        return self.queries.run_for_place(self.page, self._text(name), vars(self.scope), place, places)

    def begin_rows_about(self, folder: str, places: Sequence[str], ahead: Ahead[ByPlace]) -> None:
        """Start the built-in queries in `folder` that pages will ask `rows_about`."""
        for path in sorted((PAGES / folder).glob("*.sql")):
            if "$places" in (text := self._text(f"{folder}/{path.stem}")):
                self.queries.begin_for_places(ahead, text, vars(self.scope), places)

    def _loads_of(self, sources: set[str]) -> list[Row]:
        return [load for load in self._loads if load["source"] in sources]

    @cached_property
    def _loads(self) -> list[Row]:
        return self.queries.run(Page(""), self._text("_loads"), {})

    def _figure(self, draw: Callable[..., charts.Chart], *arguments: Any, **options: Any) -> Markup:
        chart = draw(*arguments, **options)
        return self.environment.globals["figure"](chart, self.page.add_chart(chart))  # type: ignore[operator]

    @staticmethod
    def _needs(found: object, what: str) -> None:
        if not found:
            raise NotAllowedByData(what)

    def _remember(self, *, title: str = "", finding: Markup | None = None, source: str | None = None) -> str:
        self.page.title = title or self.page.title
        if finding:
            self.page.findings.append(finding)
            self.page.credits.append(source)
        return ""


def _script_hash(script: str) -> str:
    """By which a page's policy lets this script run, and no other."""
    return "sha256-" + base64.b64encode(hashlib.sha256(re.sub(r"\n{2,}", "\n", script).encode()).digest()).decode()


def _is_built_in(template: str) -> bool:
    return any((folder / template).is_file() for folder in (*_RESERVED, PAGES))
