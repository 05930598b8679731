"""Templates to pages. A template runs its own SQL; this keeps its queries and tables for the page's end."""

from __future__ import annotations

import re
import tempfile
import textwrap
import traceback
import unicodedata
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

import duckdb
import jinja2
from jinja2 import nodes
from jinja2.ext import Extension
from jinja2.parser import Parser
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from firstyear.reports import charts, sheets, wording
from firstyear.warehouse import interrupts, session
from firstyear.warehouse.errors import FirstyearError, WriteError
from firstyear.warehouse.sqltext import literal

BUILT_IN = Path(__file__).parent / "templates"
SUFFIX = ".html.j2"
# The built-in reports that come first, in this order. Any other template follows by name.
ORDER = ("methods", "sources", "survey", "surveys", "cohort", "underregistration", "age-pattern", "quality")

Row = dict[str, Any]


class NotAllowedByData(FirstyearError):
    """The warehouse lacks what a report needs."""


class TemplateError(FirstyearError):
    """A user's template that cannot be rendered."""


@dataclass(frozen=True)
class Scope:
    """What the user narrowed the reports to. Queries see the first three as $place, $source and $period."""

    place: str | None = None
    source: str | None = None
    period: str | None = None
    suppress: int | None = None


@dataclass
class Page:
    name: str
    title: str = ""
    findings: list[Markup] = field(default_factory=list)
    tables: dict[str, list[Row]] = field(default_factory=dict)  # By caption.
    queries: dict[str, str] = field(default_factory=dict)  # As written, and as first run.
    sources: set[str] = field(default_factory=set)
    html: str = ""

    def csv_path(self, caption: str) -> str:
        return f"tables/{self.name}-{list(self.tables).index(caption) + 1:02d}-{slug(caption, unique=False)}.csv"

    def files(self) -> dict[str, bytes]:
        """The page, its workbook and its CSV files, by their paths."""
        files = {f"{self.name}.html": self.html.encode()}
        tables = {
            caption: (list(rows[0]), [list(row.values()) for row in rows]) for caption, rows in self.tables.items()
        }
        for caption, (columns, rows) in tables.items():
            text = "".join(sheets.csv_lines(columns, rows, for_spreadsheets=True))
            files[self.csv_path(caption)] = text.encode("utf-8-sig")  # Excel needs the mark.
        if tables:
            numbered = {f"{number} {caption}": table for number, (caption, table) in enumerate(tables.items(), 1)}
            try:
                with tempfile.TemporaryDirectory() as folder:
                    sheets.write_workbook(book := Path(folder) / "book.xlsx", numbered)
                    files[f"{self.name}.xlsx"] = book.read_bytes()
            except OSError as error:
                raise WriteError(f"{self.name}.xlsx in the temporary folder", error) from None
        return files


def slug(text: str, *, unique: bool = True) -> str:
    """Text as a safe file name. Where letters had to go, a digest keeps different texts apart."""
    plain = "-".join(
        re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower())
    )[:50]
    reserved = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d|tables", plain)
    if plain and (not unique or (plain == text.lower().replace(" ", "-") and not reserved)):
        return plain
    return f"{plain}-{sha256(text.encode()).hexdigest()[:8]}".lstrip("-")


def _as_sql(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_sql, value))}]"
    return "null" if value is None else str(value) if isinstance(value, int | float) else literal(value)


class QueryTag(Extension):
    """`{% query rows(row, name=value) %} select ... {% endquery %}` sets `rows`. The arguments are optional."""

    tags = {"query"}  # noqa: RUF012

    def parse(self, parser: Parser) -> list[nodes.Node]:
        line = next(parser.stream).lineno
        target = parser.parse_assign_target(name_only=True)
        arguments, keywords, *_ = parser.parse_call_args() if parser.stream.current.type == "lparen" else ([], [])
        body = parser.parse_statements(("name:endquery",), drop_needle=True)
        parts = [part for node in body for part in (node.nodes if isinstance(node, nodes.Output) else [node])]
        if not all(isinstance(part, nodes.TemplateData) for part in parts):
            parser.fail("A query is plain SQL. Pass values to it as $name, so that text stays text.", line)
        text = nodes.Const("".join(part.data for part in parts if isinstance(part, nodes.TemplateData)))
        call = nodes.Call(nodes.Name("run_query", "load"), [text, *arguments], keywords, None, None)
        return [nodes.Assign(target, call).set_lineno(line)]


class Renderer:
    def __init__(self, connection: duckdb.DuckDBPyConnection, own_templates: Path, scope: Scope) -> None:
        self.connection, self.own_templates, self.scope = connection, own_templates, scope
        self.page = Page("")
        self.environment = SandboxedEnvironment(
            loader=jinja2.FileSystemLoader([BUILT_IN, own_templates], encoding="utf-8-sig"),
            extensions=[QueryTag, "jinja2.ext.do"],
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            lstrip_blocks=True,
        )
        self.environment.filters |= wording.FILTERS
        drawings = {name: getattr(charts, name) for name in ("lines", "dots", "bars", "histogram", "lexis")}
        helpers = {"needs": self._needs, "export": self._export, "remember": self._remember, "shade": charts.shade}
        self.environment.globals |= helpers | {"run_query": self._query, "chart": drawings, "scope": scope}
        parts = self.environment.get_template(f"_parts{SUFFIX}").module
        self.environment.globals |= {name: part for name, part in vars(parts).items() if not name.startswith("_")}

    def names(self) -> list[str]:
        """The reports: every template whose name does not start with an underscore or a dot."""
        paths = (*BUILT_IN.glob(f"[!_.]*{SUFFIX}"), *self.own_templates.glob(f"[!_.]*{SUFFIX}"))
        return [*ORDER, *sorted({path.name.removesuffix(SUFFIX) for path in paths} - {*ORDER})]

    def shadowed(self) -> list[str]:
        """The user's templates that are passed over because a built-in page has their name."""
        own = (path.name for path in self.own_templates.glob(f"*{SUFFIX}"))
        return sorted(f"templates/{name}" for name in own if (BUILT_IN / name).exists())

    def render(self, name: str, **context: Any) -> Page:
        self.page = Page(name)
        try:
            html = self.environment.get_template(name + SUFFIX).render(page=self.page, **context)
        except NotAllowedByData:
            raise
        except Exception as error:
            interrupts.check()
            if (BUILT_IN / f"{name}{SUFFIX}").exists():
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

    def _query(self, text: str, row: Row | None = None, **given: Any) -> list[Row]:
        """Run SQL. A $name in it is bound to a keyword, else to a column of `row`, else to the scope."""
        text = textwrap.dedent(text).strip()
        values = vars(self.scope) | (row or {}) | given
        pattern = re.compile(r"'[^']*'|\$([a-z_]+)")
        bound = {name: values[name] for name in pattern.findall(text) if name in values}
        with session.plain_errors():
            session.prepare(self.connection, text)
            result = session.result_of(self.connection, text, bound)
            rows = [dict(zip(result.columns, record, strict=True)) for record in result.fetchall()]
        filled = pattern.sub(lambda match: _as_sql(bound[match[1]]) if match[1] in bound else match[0], text)
        self.page.queries.setdefault(text, filled)
        self.page.sources.update(row["source"] for row in rows if row.get("source"))
        return rows

    @staticmethod
    def _needs(found: object, what: str) -> None:
        if not found:
            raise NotAllowedByData(f"It needs {what}.")

    def _export(self, caption: str, rows: list[Row]) -> str:
        """Add a table to the workbook, and return the path of its CSV file."""
        if caption in self.page.tables:
            caption += f" ({len(self.page.tables) + 1})"
        self.page.tables[caption] = rows
        return self.page.csv_path(caption)

    def _remember(self, *, title: str = "", finding: Markup | None = None) -> str:
        self.page.title = title or self.page.title
        self.page.findings += [finding] if finding else []
        return ""
