"""SQL files as models: their header comments, what each reads, and the order to build them in."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import TopologicalSorter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from firstyear.warehouse.build.cache import kept
from firstyear.warehouse.build.years import Reach
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.schema import FIELDS
from firstyear.warehouse.store import digest
from firstyear.warehouse.store.stamp import SQL_FOLDER, package_files, release_digest
from firstyear.warehouse.udfs import UDFS

if TYPE_CHECKING:
    from sqlglot import exp

PER_SOURCE, WHOLE = "per source", "whole"
_PER_YEAR = {
    "per year": Reach(),
    "per year, with the year before": Reach(before=1),
    "per year, with the year after": Reach(after=1),
}
RULE_COLUMNS = "source, place, sex, subgroup, period, severity, message"
_HEADER_ENTRY = re.compile(r"([a-z][a-z0-9_]*): (.*)")


class ModelError(FirstyearError):
    def __init__(self, file: str, line: int | None, problem: str) -> None:
        self.file, self.line, self.problem = file, line, problem
        super().__init__(f"{file}{f', line {line}' if line else ''}: {problem}")


@dataclass(frozen=True)
class Model:
    """A view, a stored table, a table macro (it has parameters) or a scalar macro (it also has no schema)."""

    name: str
    file: str
    text: str
    description: str
    grain: str | None
    stored: str | None  # PER_SOURCE: a source's rows depend on that source alone. WHOLE: they may not.
    parameters: tuple[str, ...] | None
    publish: str | None  # no: it has a row for each person. yes: a user's model that reads such rows, but has none.
    comments: dict[str, str]  # By column.
    mentions: frozenset[str]  # Every relation and function that it names.
    needs: frozenset[frozenset[str]]  # It has no rows unless all the relations of one of these sets have some.
    reach: Reach | None = None  # It is stored per source, and within that a year's rows depend on these years alone.

    @cached_property
    def query(self) -> exp.Expr:
        return _syntax_tree(self.name, self.file, self.text)

    @property
    def kind(self) -> str:
        if self.parameters is not None:
            return "table macro" if "." in self.name else "macro"
        return "table" if self.stored else "view"

    @property
    def comment(self) -> str:
        return self.description + (f" One row for each {self.grain}." if self.grain else "")


def _header(text: str) -> tuple[str, dict[str, str]]:
    """The description, and the entries after it."""
    description: list[str] = []
    entries: dict[str, str] = {}
    for line in text.splitlines():
        if not line.startswith("--"):
            break
        if entries and line.startswith("--  "):  # An indented line carries the last entry on.
            entries[next(reversed(entries))] += " " + line[2:].strip()
        elif entry := _HEADER_ENTRY.fullmatch(line[2:].strip()):
            entries[entry[1]] = entry[2]
        else:
            description.append(line[2:].strip())
    return " ".join(description), entries


def _syntax_tree(name: str, file: str, text: str) -> exp.Expr:
    import sqlglot
    from sqlglot import exp

    try:
        statements = [s for s in sqlglot.parse(text, read="duckdb") if s and not isinstance(s, exp.Semicolon)]
    except sqlglot.ParseError as error:
        detail = error.errors[0] if error.errors else {}
        raise ModelError(
            file, detail.get("line"), f"the SQL cannot be read near {detail.get('highlight')!r}."
        ) from None
    except sqlglot.TokenError:
        raise ModelError(file, None, "a quote or a comment is never closed.") from None
    if len(statements) != 1 or ("." in name and not isinstance(statements[0], exp.Query)):
        raise ModelError(file, 1, "a model is one SELECT.")
    return statements[0]


def _analyse(name: str, file: str, text: str) -> dict[str, Any]:
    """What only a parser can tell, which is slow, as plain data."""
    from sqlglot import exp

    from firstyear.warehouse.build.emptiness import name_of, needs_of

    query = _syntax_tree(name, file, text)
    mentions = {function.name.lower() for function in query.find_all(exp.Anonymous)}
    mentions |= {name_of(table) for table in query.find_all(exp.Table) if table.db}
    needs = needs_of(query, re.findall(r"\w+", _header(text)[1].get("parameters", "")))
    return {"mentions": sorted(mentions), "needs": sorted(map(sorted, needs))}


def parse(name: str, file: str, text: str) -> Model:
    return _model(name, file, text, _analyse(name, file, text))


def _model(name: str, file: str, text: str, analysis: dict[str, Any]) -> Model:
    description, entries = _header(text)
    mentions = frozenset(analysis["mentions"])
    stored, parameters = entries.pop("stored", None), entries.pop("parameters", None)
    if reach := _PER_YEAR.get(stored or ""):
        stored = PER_SOURCE
    if stored not in (None, PER_SOURCE, WHOLE):
        raise ModelError(file, 1, f"`stored` is `{PER_SOURCE}` or `{WHOLE}`.")
    if stored is None and parameters is None and mentions & UDFS.keys():
        stored = WHOLE  # A view that called Python would fail in every other client.
    return Model(
        name=name,
        file=file,
        text=text,
        description=description,
        grain=entries.pop("grain", None),
        publish=entries.pop("publish", None),
        stored=stored,
        parameters=None if parameters is None else tuple(part.strip() for part in parameters.split(",")),
        comments=entries,
        mentions=mentions,
        needs=frozenset(map(frozenset, analysis["needs"])),
        reach=reach,
    )


class Catalog:
    """Models by name, each after everything that it reads."""

    def __init__(self, models: Iterable[Model]) -> None:
        by_name = {model.name: model for model in models}
        self.parents = {name: sorted(model.mentions & by_name.keys()) for name, model in by_name.items()}
        self.models = {name: by_name[name] for name in TopologicalSorter(self.parents).static_order()}

    @cached_property
    def digest(self) -> str:
        return digest({name: model.text for name, model in self.models.items()})

    @cached_property
    def chain_after(self) -> dict[str, int]:
        """By model, the most stored models that must follow it one after another."""
        lengths = dict.fromkeys(self.models, 0)
        for name, model in reversed(self.models.items()):
            for parent in self.parents[name]:
                lengths[parent] = max(lengths[parent], lengths[name] + bool(model.stored))
        return lengths

    @cached_property
    def inputs(self) -> dict[str, frozenset[str]]:
        """By model, the tables, `raw` relations and other functions that it names, also through views and macros."""
        found: dict[str, frozenset[str]] = {}
        for name, model in self.models.items():
            unstored = [parent for parent in self.parents[name] if self.models[parent].kind != "table"]
            found[name] = model.mentions.difference(unstored).union(*(found[parent] for parent in unstored))
        return found

    def lineage(self, *names: str) -> list[Model]:
        """The named models and all that they rest on, in build order."""
        needed = set(names)
        for name in reversed(self.models):
            if name in needed:
                needed.update(self.parents[name])
        return [model for name, model in self.models.items() if name in needed]

    def column_comments(self, name: str) -> dict[str, str]:
        """From the model's own header, else the field dictionary, else the nearest model that it rests on."""
        inherited = {column: text for model in self.lineage(name) for column, text in model.comments.items()}
        return inherited | {column: field.comment for column, field in FIELDS.items()} | self.models[name].comments


def _gathered_rules(names: Iterable[str]) -> str:
    selects = (
        f"select '{name.removeprefix('rules.')}' as rule, {RULE_COLUMNS} from {name}"
        for name in names
        if name.startswith("rules.")
    )
    union = "\nunion all\n".join(selects)  # Unsorted, DuckDB 1.1 loses rows as it streams so wide a union.
    return f"-- The rows of every model in the rules schema.\nselect * from ({union}) as gathered order by rule"


def _read(path: Path, file: str) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ModelError(file, None, "the file is not UTF-8. Save it as UTF-8.") from None


def read_model(path: Path, name: str, file: str) -> Model:
    return parse(name, file, _read(path, file))


def catalog_in(folder: Path) -> Catalog:
    """SCHEMA/NAME.sql is SCHEMA.NAME, and so is SCHEMA/SUBJECT/NAME.sql."""
    files: dict[str, tuple[str, str]] = {}
    for path, content in package_files(folder, ".sql").items():
        schema, *rest = path.removesuffix(".sql").split("/")
        if not rest or schema == "disclosure":  # See publish/suppression.
            continue
        name, file = rest[-1] if schema == "macros" else f"{schema}.{rest[-1]}", f"sql/{path}"
        if name in files:
            raise ModelError(file, None, f"the name {name} is taken by {files[name][0]}.")
        files[name] = file, content.decode("utf-8-sig").replace("\r\n", "\n")
    files["staging.rule_findings"] = "sql/rules", _gathered_rules(files)

    def analyse() -> bytes:
        return json.dumps({name: _analyse(name, file, text) for name, (file, text) in files.items()}).encode()

    analyses = json.loads(kept(f"catalog-{digest([release_digest(), files])}", analyse))
    return Catalog(_model(name, file, text, analyses[name]) for name, (file, text) in files.items())


@cache
def built_in() -> Catalog:
    return catalog_in(SQL_FOLDER)


def is_public(name: str) -> bool:
    """Whether users may rely on a model. The others are steps on the way, and may change."""
    return "." in name and name.partition(".")[0] not in ("staging", "rules")
