"""SQL files as models: their header comments, what each reads, and the order to build them in."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import sqlglot
from sqlglot import exp

from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.schema import FIELDS
from firstyear.warehouse.stamp import SQL_FOLDER
from firstyear.warehouse.udfs import UDFS

PER_SOURCE, WHOLE = "per source", "whole"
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
    query: exp.Expr
    description: str
    grain: str | None
    stored: str | None  # PER_SOURCE: a source's rows depend on that source alone. WHOLE: they may not.
    parameters: tuple[str, ...] | None
    publish: str | None  # no: it has a row for each person. yes: a user's model that reads such rows, but has none.
    comments: dict[str, str]  # By column.
    mentions: frozenset[str]  # Every relation and function that it names.

    @property
    def kind(self) -> str:
        if self.parameters is not None:
            return "table macro" if "." in self.name else "macro"
        return "table" if self.stored else "view"

    @property
    def comment(self) -> str:
        return self.description + (f" One row for each {self.grain}." if self.grain else "")


def parse(name: str, file: str, text: str) -> Model:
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
    query = statements[0]

    mentions = {function.name.lower() for function in query.find_all(exp.Anonymous)}
    mentions |= {
        f"{table.db}.{table.name or table.this.name}".lower() for table in query.find_all(exp.Table) if table.db
    }
    stored, parameters = entries.pop("stored", None), entries.pop("parameters", None)
    if stored not in (None, PER_SOURCE, WHOLE):
        raise ModelError(file, 1, f"`stored` is `{PER_SOURCE}` or `{WHOLE}`.")
    if stored is None and parameters is None and mentions & UDFS.keys():
        stored = WHOLE  # A view that called Python would fail in every other client.
    return Model(
        name=name,
        file=file,
        text=text,
        query=query,
        description=" ".join(description),
        grain=entries.pop("grain", None),
        publish=entries.pop("publish", None),
        stored=stored,
        parameters=None if parameters is None else tuple(part.strip() for part in parameters.split(",")),
        comments=entries,
        mentions=frozenset(mentions),
    )


class Catalog:
    """Models by name, each after everything that it reads."""

    def __init__(self, models: Iterable[Model]) -> None:
        by_name = {model.name: model for model in models}
        self.parents = {name: sorted(model.mentions & by_name.keys()) for name, model in by_name.items()}
        self.models = {name: by_name[name] for name in TopologicalSorter(self.parents).static_order()}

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


def _gather_rules(rules: list[Model]) -> Model:
    selects = (
        f"select '{rule.name.removeprefix('rules.')}' as rule, {RULE_COLUMNS} from {rule.name}" for rule in rules
    )
    text = "-- The rows of every model in the rules schema.\n" + "\nunion all\n".join(selects)
    return parse("staging.rule_findings", "sql/rules", text)


def read_model(path: Path, name: str, file: str) -> Model:
    try:
        return parse(name, file, path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise ModelError(file, None, "the file is not UTF-8. Save it as UTF-8.") from None


@cache
def built_in() -> Catalog:
    models = []
    for path in sorted(SQL_FOLDER.glob("*/*.sql")):
        schema = path.parent.name
        if schema == "disclosure":  # See suppression.py.
            continue
        name = path.stem if schema == "macros" else f"{schema}.{path.stem}"
        models.append(read_model(path, name, f"sql/{schema}/{path.name}"))
    return Catalog([*models, _gather_rules([model for model in models if model.name.startswith("rules.")])])


def is_public(name: str) -> bool:
    """Whether users may rely on a model. The others are steps on the way, and may change."""
    return "." in name and name.partition(".")[0] not in ("staging", "rules")
